"""Bars that corrode."""

import numpy as np
import pytest

import reassess as ra
from made_up import beam, slab, with_file
from reassess.assessment.engine import Engine
from reassess.assessment.gathering import gather
from reassess.mechanics import chloride, corrosion

BAR = {"area": "800 mm2", "depth": "550 mm", "fy": "500 MPa", "fu": "500 MPa"}
BARE = {"permanent_loads": [], "shear_checked_elsewhere": True}


def test_a_pits_area():
    lost = corrosion.pit_loss(np.array([0, 8, 15, 20, 30]) / 20) * np.pi * 100
    assert lost == pytest.approx([0, 83.2, 233.0, np.pi * 100, np.pi * 100], abs=0.05)


def test_the_deepest_pit_of_a_longer_bar_is_the_largest_of_its_pieces():
    pieces = np.random.default_rng(1).gumbel(6.55, 1 / 1.07, (8, 50_000)).max(axis=0)
    (variable,) = slab({"corrosion": "pitting"}).structure.own_variables.values()
    found = corrosion.pit_factor(variable.quantile([0.1, 0.5, 0.9]), 27, 800, 1)
    assert found == pytest.approx(np.quantile(pieces, [0.1, 0.5, 0.9]), abs=0.03)


def test_a_measured_loss_costs_strength_and_ductility():
    def analysis(loss, **keys):
        return beam(BARE | {"bars": [BAR | {"section_loss": loss}]} | keys).analyse()

    sound, even, pitted = analysis(0), analysis(0.2, corrosion="uniform"), analysis(0.2)
    assert even.peak_load / sound.peak_load == pytest.approx(0.8, abs=0.01)
    assert pitted.peak_load / sound.peak_load == pytest.approx(0.8 * 0.9, abs=0.03)
    assert pitted.failure_mode == "rupture"
    assert pitted.curve["deflection"].iloc[-1] < 0.7 * sound.curve["deflection"].iloc[-1]


def test_the_verdict_takes_pitting_and_the_released_margin_does_not():
    unsaid, uniform = slab({"corrosion": None}), slab()
    assert unsaid.margin(30)() == uniform.margin(30)()
    assert ra.assess(unsaid).beta < ra.assess(uniform).beta - 0.1


def test_stirrups_corrode_first_and_faster():
    rows = "depth (mm),chloride (%)\n5,2.2\n15,1.5\n25,0.9\n35,0.55\n45,0.3\n55,0.12\n"
    life = {
        "age": "20 years",
        "profile": with_file(rows),
        "cover": "40 mm",
        "critical": "c",
        "annual_target": 3,
    }
    own = {"bars": [BAR | {"diameter": "25 mm"}], "corrosion_current": 5}
    critical = {"c": {"distribution": "lognormal", "mean": "0.6%", "cov": 0.1}}
    case = beam(own, variables=critical, remaining_life=life)
    engine = Engine(case, gather(case), 1)
    model = engine.model(engine.gathered.pieces)
    draw = model.draw(np.zeros((len(model.beliefs.prior), 1)))
    starts = 20 - draw.corroded[0], 20 - draw.bars_corroded[0]
    assert starts[0] / starts[1] == pytest.approx(((40 - 12) / 40) ** 2, rel=0.01)
    bending, shear = draw.critical[0, :, -1, 0] / draw.critical[0, :, 0, 0]
    assert shear < bending < 1


def test_measured_losses_move_the_verdict_their_way_and_need_a_past():
    def beta(loss):
        return ra.assess(
            slab(proof_load={"survived": "20 years"}, measured_loss={"values": [loss] * 3})
        ).beta

    assert beta("25%") < beta("8%") - 1
    with pytest.raises(ra.InputError, match="their past"):
        slab(measured_loss={"values": ["5%"]})
    with pytest.raises(ra.InputError, match="under measured_loss instead"):
        slab({"section_loss": "5%"}, proof_load={"survived": "20 years"})


def test_a_profile_behind_a_convection_depth():
    depths = np.array([3.0, 10, 18, 26, 35, 50])
    contents = chloride.content(np.maximum(depths - 9, 0), 20, 2.5, 20)
    fit = ra.fit_profile(depths, contents, 20, convection=9)
    assert (fit.diffusion, fit.surface, fit.points) == pytest.approx((20, 2.5, 5), rel=1e-4)


def test_the_year_in_which_a_beam_falls_under_its_own_loads_is_found_between_the_ages(monkeypatch):
    own = {"bars": [BAR | {"diameter": "12 mm"}], "corrosion_current": 30, "corrosion": "uniform"}
    case = beam(own | {"shear_checked_elsewhere": True})
    engine = Engine(case, gather(case), 1)
    model = engine.model(engine.gathered.pieces)
    u = np.random.default_rng(1).standard_normal((len(model.beliefs.prior), 30))

    def lives():
        draw = model.draw(u)
        return sum(model.critical_at(draw, year) > 0 for year in np.arange(0, 50, 0.1)) / 10

    usual = lives()
    monkeypatch.setattr(type(case.structure), "corrosion_knots", 100)
    assert 5 < usual.mean() < 45
    assert usual == pytest.approx(lives(), abs=1)
