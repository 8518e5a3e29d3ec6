"""A fit may guide the sampling, but the verdict stays that of the full model."""

import numpy as np
import pytest
from scipy import stats

import guided
import reassess as ra
from made_up import TWO_SPANS, beam, changed, drawn
from reassess.assessment.proof import least_proof_test
from reassess.samples.guide import Fit
from reassess.structures.spans import span_name

UNGUIDED = {"settings": {"guided": False}}
SCORES = [f"x{n}" for n in range(8)]


class Trap(ra.Structure):
    """Two links in a chain, which keep only a share of their strength beyond an `edge`."""

    kind, scope, is_slow = "test-trap", "A test.", True
    scores: list[ra.quantity("", -100, 100)]
    edge: float = 99
    left: float = 1

    def modes(self):
        return [ra.Mode("breaking")]

    def check(self, state, loading, mode):
        x = [state.values[name] for name in self.scores]
        share = np.where((x[2] + x[3] + x[4]) / np.sqrt(3) > self.edge, self.left, 1)
        strength = 1e6 * np.exp(0.12 * np.minimum(x[0], x[1] + 0.5)) * share
        return ra.Check(strength, self.total_load(state, loading))


def trap(proof=0, **keys):
    """The case, with its exact index and allowed factor, by quadrature over the weaker link."""
    variables = {name: {"distribution": "normal", "mean": 0, "sd": 1} for name in SCORES}
    variables["Q"] = {"distribution": "lognormal", "mean": "300 kN", "cov": 0.15}
    blocks = {"loads": {"imposed": "Q", "permanent": "200 kN", "period": "50 years"}}
    blocks["model_uncertainty"] = {"resistance": 1, "load": 1}
    blocks |= {"proof_load": {"carried": f"{proof} kN"}} if proof else {}
    case = changed({"kind": "test-trap", "scores": SCORES, **keys}, variables, blocks, {})
    x, normal, sd = (
        np.linspace(max(np.log(0.2 + proof / 1000) / 0.12, -9), 9, 3601),
        stats.norm,
        np.sqrt(np.log1p(0.15**2)),
    )
    density = normal.pdf(x) * normal.sf(x - 0.5) + normal.pdf(x - 0.5) * normal.sf(x)
    density /= np.trapezoid(density, x)
    load = stats.lognorm(sd, scale=300 * np.exp(-(sd**2) / 2))

    def index(factor=1.0):
        sound, beyond = (
            np.trapezoid(density * load.sf((1000 * share * np.exp(0.12 * x) - 200) / factor), x)
            for share in (1, keys.get("left", 1))
        )
        return normal.isf(sound + normal.sf(keys.get("edge", 99)) * (beyond - sound))

    return case, index


@pytest.mark.slow
@pytest.mark.parametrize("proof", [0, 500])
def test_the_interval_is_as_wide_as_the_misses_of_the_exact_index_over_seeds(proof):
    case, index = trap(proof)
    found = [ra.assess(case, seed=seed) for seed in range(40)]
    assert all(it.engine.whole.audit and it.calls < 2000 for it in found)
    errors = np.array([np.ptp(stats.norm.isf(it.interval)) / 2 / 1.96 for it in found])
    misses = (np.array([it.beta for it in found]) - index()) / errors
    # Of 40 standard normal scores, the root mean square lies outside this once in a hundred times.
    assert 0.72 < np.sqrt(np.mean(misses**2)) < 1.29
    assert np.mean([it.beta for it in found]) == pytest.approx(index(), abs=0.005)
    assert [index(it.allowed_factor) for it in found] == pytest.approx([3.3] * 40, abs=0.04)


@pytest.mark.parametrize("error", [0.96, 1.04])
def test_the_audit_corrects_a_fit_that_is_wrong(error, monkeypatch):
    true = Fit.__call__
    monkeypatch.setattr(Fit, "__call__", lambda fit, points: error * true(fit, points))
    case, index = trap()
    found = ra.assess(case)
    assert abs(index(1 / error) - index()) > 0.1
    assert found.engine.whole.audit
    assert found.beta == pytest.approx(index(), abs=0.03)
    assert index(found.allowed_factor) == pytest.approx(3.3, abs=0.04)
    assert found.engine.whole.outlook.beta == pytest.approx(found.beta, abs=0.003)


@pytest.mark.slow
@pytest.mark.parametrize("left", [0.1, 0.3, 0.5])
@pytest.mark.parametrize("edge", [2.8, 3.6])
@pytest.mark.parametrize("seed", range(3))
def test_a_sudden_loss_that_governs_is_not_smoothed_away(left, edge, seed):
    case, index = trap(edge=edge, left=left)
    assert index() < trap()[1]() - 0.15
    assert ra.assess(case, seed=seed).beta == pytest.approx(index(), abs=0.04)


def test_a_cliff_far_beyond_the_failures_leaves_the_fit_in_use():
    case, index = trap(edge=8, left=0.1)
    found = ra.assess(case)
    assert found.engine.whole.audit
    assert found.beta == pytest.approx(index(), abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    "blocks", [{}, {"proof_load": {"carried": "150 kN"}}, {"proof_load": {"survived": "40 years"}}]
)
def test_a_beam_gets_the_answers_of_the_full_model(blocks):
    quick, full = (ra.assess(beam(**blocks, **it)) for it in ({}, UNGUIDED))
    assert quick.calls < full.calls / 4
    assert (quick.verdict, quick.modes["place"].iloc[0]) == (
        full.verdict,
        "4.00 m from the left end",
    )
    assert quick.beta == pytest.approx(full.beta, abs=0.03)
    assert quick.allowed_factor == pytest.approx(full.allowed_factor, rel=0.01)
    assert quick.steps["beta"].to_numpy() == pytest.approx(full.steps["beta"].to_numpy(), abs=0.08)
    ours, theirs = (least_proof_test(it.engine.whole, 3.8) for it in (quick, full))
    assert ours.load == pytest.approx(theirs.load, rel=0.015)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 3])
def test_generated_members_get_the_index_of_the_full_model(seed):
    assert [it["miss"] for it in guided.compared(seed)] == pytest.approx([0] * 4, abs=0.035)


def test_arrangements_that_share_their_sections_fail_as_they_do_alone():
    case = drawn(TWO_SPANS | {"distributed_loads": [{"spans": "any"}]})
    state = ra.State({"fc": np.linspace(20, 60, 7)})
    beams = case.structure.worst(case.loading).placed
    assert len(beams) > 1
    for alone, shared in zip(beams, type(beams[0]).limits_of_each(beams, state), strict=True):
        assert np.array_equal(alone.limits(state).loads, shared.loads)


@pytest.mark.filterwarnings("ignore:invalid value")  # two samples cannot be built
def test_samples_that_are_alike_in_bending_still_fail_as_they_do_alone():
    stirrups = [{"area": "links", "spacing": "200 mm", "fy": "500 MPa"}]
    links = {"distribution": "lognormal", "mean": "100 mm2", "cov": 0.1}
    structure = TWO_SPANS | {"distributed_loads": [{"spans": "any"}], "stirrups": stirrups}
    case = drawn(structure, variables={"links": links})
    errors = {span_name(mode, span): 1.0 for mode in ("bending", "shear") for span in range(2)}
    means = {"fc": 40.0, "links": 100.0} | errors
    factors = np.column_stack([1 - 0.2 * np.eye(6), np.ones(6), 1 - 2 * np.eye(6)[:2].T])
    state = ra.State({name: x * row for (name, x), row in zip(means.items(), factors, strict=True)})
    beams = case.structure.worst(case.loading).placed
    for alone, shared in zip(beams, type(beams[0]).limits_of_each(beams, state), strict=True):
        found = alone.limits(state)
        assert np.array_equal(found.loads, shared.loads, equal_nan=True)
        assert list(shared.problems != "") == [False] * 7 + [True] * 2
        assert shared.loads[1, 0] == shared.loads[6, 0]
        assert shared.loads[1, 1] < shared.loads[6, 1]


@pytest.mark.parametrize(
    ("key", "usual", "unit"), [("area", 600, "mm2"), ("depth", 550, "mm"), ("fy", 500, "MPa")]
)
def test_two_spans_share_a_section_only_while_their_bars_are_equal(key, usual, unit):
    first, second = ({"depth": "550 mm", "start": f"{x} m", "end": f"{x + 7} m"} for x in (0, 9))
    bars = [*TWO_SPANS["bars"], first, second | {key: "other"}]
    other = {"distribution": "lognormal", "mean": f"{usual} {unit}", "cov": 0.02}
    structure = TWO_SPANS | {"bars": bars, "point_loads": [{"at": "12 m"}]}
    beam = drawn(structure, variables={"other": other}).structure
    shared, apart = (
        beam.limits(ra.State({"fc": 40.0, "other": usual * np.array(shares)})).loads
        for shares in ([1.0], [1.0, 0.8])
    )
    assert np.array_equal(shared[0], apart[0])
    assert apart[1, 0] < 0.97 * apart[0, 0]
