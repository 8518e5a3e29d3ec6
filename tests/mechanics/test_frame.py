import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

import reassess as ra
from reassess.book.layout import case_folder
from reassess.mechanics.frame import eurocode8, kernel
from reassess.mechanics.frame.n2 import GRAVITY, SOILS, Spectrum, acceleration, n2_demand
from scratch import case_of, regular_frame

RIGID = {"width": "5 m", "height": "20 m", "top": 100, "diameter": "60 mm"}
UNLOADED = {"beam_load": "0 kN/m", "column_load": "300 kN"}
DUCTILE = {"rotation_factor": 0.2}
RIGHT = "uniform, to the right"


@pytest.fixture(scope="module")
def case():
    return ra.load_case(case_folder("avellino-frame"))


def test_a_portals_stiffness_and_period():
    found = case_of(regular_frame(1, 1, storey=UNLOADED)).analyse()
    column, _, beam = found.members["stiffness"]
    ratio = beam / 5000 / (column / 3000)
    stiffness = 24 * column / 3000**3 * (6 * ratio + 1) / (6 * ratio + 4)
    assert found.curve["load"][1] / found.curve["deflection"][1] == pytest.approx(stiffness)
    period = 2 * np.pi * np.sqrt(600e3 / GRAVITY / stiffness)
    assert found.pushes["elastic_period"].tolist() == pytest.approx([period] * 4)


@pytest.mark.filterwarnings("ignore:.*bars need a width")
def test_a_shear_buildings_mode_and_soft_storey():
    found = case_of(regular_frame(3, 1, beam=RIGID, storey=UNLOADED, **DUCTILE)).analyse()
    k = 24 * found.members["stiffness"].to_numpy()[::3] / 3000**3
    matrix = np.diag(k + np.append(k[1:], 0)) - np.diag(k[1:], 1) - np.diag(k[1:], -1)
    values, modes = eigh(matrix / (600e3 / GRAVITY))
    shape, modal = modes[:, 0] / modes[-1, 0], found.pushes.iloc[2]
    assert modal["elastic_period"] == pytest.approx(2 * np.pi / np.sqrt(values[0]), rel=2e-3)
    assert modal["gamma"] == pytest.approx(shape.sum() / (shape**2).sum(), rel=2e-3)
    sway = 4 * found.members["hogging_moment"].iloc[0] / 3000
    assert found.pushes["peak"][RIGHT] == pytest.approx(sway, rel=1e-4)


@pytest.mark.parametrize("p_delta", [False, True])
def test_a_portals_collapse_load(p_delta):
    structure = regular_frame(1, 1, beam={"bottom": 2}, p_delta=p_delta, rotation_factor=0.7)
    found = case_of(structure).analyse()
    column, beam, end = found.members.iloc[0], found.members.iloc[2], found.curve.iloc[-1]
    work = 2 * column["hogging_moment"] + beam["hogging_moment"] + beam["sagging_moment"]
    assert end["load"] == pytest.approx(
        (work - p_delta * 100e3 * end["deflection"]) / 3000, rel=1e-4
    )


def test_hinges_are_those_of_the_fibre_section():
    column = case_of(regular_frame(1, 1, storey=UNLOADED)).analyse().members.iloc[0]
    steel = ra.Steel(fy=500, fu=500, rupture_strain=0.1)
    bars = [ra.Bar(3 * np.pi * 100, depth, steel) for depth in (50, 450)]
    found = ra.Section(ra.Shape(500, 500), ra.ParabolaRectangle(30), bars).moment_curvature(
        compression=300e3
    )
    assert column["hogging_moment"] == pytest.approx(found.capacity, rel=0.005)
    first = found.events.query("event == 'yield'").iloc[0]
    rotation = eurocode8.yield_rotation(first["curvature"], 1500, 0, 500, 20, 500, 30)
    assert column["hogging_yield_rotation"] == pytest.approx(rotation, rel=0.005)
    assert column["stiffness"] == pytest.approx(first["moment"] * 1500 / 3 / rotation, rel=0.005)


def test_a_short_columns_shear_cracks_lengthen_its_yield_rotation():
    def rotation(height):
        frame = regular_frame(1, 1, storey=UNLOADED | {"height": f"{height} mm"})
        return case_of(frame).analyse().members["hogging_yield_rotation"].iloc[0]

    def by_the_code(curvature, height, shift):
        return eurocode8.yield_rotation(curvature, height / 2, shift, 500, 20, 500, 30)

    curvature = brentq(lambda k: by_the_code(k, 3000, 0) - rotation(3000), 0, 1e-4, xtol=1e-15)
    assert rotation(1500) == pytest.approx(by_the_code(curvature, 1500, 400))


@pytest.mark.parametrize("p_delta", [False, True])
def test_opensees_agrees(case, oracle, p_delta):
    case = case.with_structure(p_delta=p_delta)
    found = case.analyse()
    curve = found.curves[RIGHT].to_numpy().T
    roof, shear = oracle("peers.opensees_frame").frame_curve(case, found.members, curve[0, -1], 400)
    assert len(roof) == 401
    assert np.interp(roof, *curve) == pytest.approx(shear, rel=0.03)


def test_the_n2_case():
    curve = np.array([0, 20, 40, 100.0]), np.array([0, 400e3, 500e3, 500e3])
    found = n2_demand(*curve, 1.25, 100.0, Spectrum(3000.0, 2.5, 0.15, 0.6, 2.0))
    assert (found.period, found.roof) == pytest.approx((0.470, 59.26), rel=5e-4)


def test_a_stiff_and_weak_frame_moves_three_times_as_far_as_an_elastic_one():
    curve = np.array([0, 0.25, 100.0]), np.array([0, 100e3, 100e3])
    found = n2_demand(*curve, 1.0, 100.0, Spectrum(3000.0, 2.5, 0.05, 0.6, 2.0))
    assert found.roof == pytest.approx(3 * 7500 * 100 / 400e3)


@pytest.mark.parametrize("seed", range(10))
def test_the_eurocodes_formulas_agree_with_streng(oracle, seed):
    rotation = oracle("streng.codes.greek.kanepe.raw.ch7.rotation")
    spectra = oracle("streng.codes.eurocodes.ec8.raw.ch3.seismic_action.spectra")
    nu, pulled, pushed, hoops, scale, period = np.random.default_rng(seed).uniform(0, 0.4, 6)
    fc, slenderness = 15 + 50 * scale, 2 + 10 * scale
    theirs = rotation.θum(nu, pulled + pushed, pushed, slenderness, 0.5, hoops / 50, 0, fc, 400)
    ours = eurocode8.ultimate_rotation(nu, pulled, pushed, fc, slenderness, 4 * hoops / fc)
    assert ours == pytest.approx(theirs)
    theirs = rotation.θycalc(0.007, 1.5, 1, scale, 0.5, 0.016, 400, fc)
    assert eurocode8.yield_rotation(7e-6, 1500, 1e3 * scale, 500, 16, 400, fc) == pytest.approx(
        theirs
    )
    theirs = rotation.αcalc(100, 300, 400, 2 * (300**2 + 400**2))
    assert eurocode8.confinement(100, 300, 400) == pytest.approx(theirs)
    for t in (period / 4, period, 4 * period, 10 * period):
        theirs = spectra.Se(t, 2.0, 1.2, 0.15, 0.5, 2.0)
        assert acceleration(Spectrum(2.4, 2.5, 0.15, 0.5, 2.0), t) == pytest.approx(theirs)


@pytest.mark.parametrize("soil", "ABCDE")
def test_the_soils_agree_with_streng(oracle, soil):
    spectra = oracle("streng.codes.eurocodes.ec8.raw.ch3.seismic_action.spectra")
    assert SOILS[soil] == tuple(f(soil, 1) for f in (spectra.S, spectra.TB, spectra.TC, spectra.TD))


def test_old_detailing_cuts_the_capacity_as_a_larger_rotation_factor_does():
    def ratio(**changes):
        hoops = {"stirrups": {"diameter": "10 mm", "spacing": "900 mm"}}  # too far apart to confine
        return case_of(regular_frame(1, 1, hoops, hoops, **changes)).analyse().demand_ratio

    assert ratio(detailing="not seismic") == pytest.approx(ratio(rotation_factor=1.5 * 1.2))
    assert ratio(detailing="smooth bars") == pytest.approx(ratio(rotation_factor=1.5 / 0.8))


def test_a_squat_members_web_crushes():
    sizes = {"width": 400, "height": 400, "inset": 40, "span": 400, "zone": 120, "bars": 1440}
    found = eurocode8.shear_resistance(
        **sizes, compression=460.8e3, stirrups=2000, fc=16, ductility=2
    )
    # The axial ratio is 0.2 and the bars' 1%. The diagonal's sin 2δ is 0.8.
    assert found == pytest.approx(4 / 7 * 0.96 * 1.27 * 1.45 * 4 * 400 * 320 * 0.8)


def test_the_shear_resistance_by_hand():
    sizes = {"width": 400, "height": 400, "inset": 40, "span": 1600, "zone": 120, "bars": 1440}
    found = eurocode8.shear_resistance(**sizes, compression=4e5, stirrups=100, fc=16, ductility=2)
    # The strut gives 35 kN, the concrete 0.16 x 0.36 x 4 x 144 kN, and the stirrups 32 kN.
    assert found == pytest.approx(35e3 + 0.9 * (33.178e3 + 32e3), rel=1e-4)
    pressed = eurocode8.shear_resistance(**sizes, compression=2e6, stirrups=100, fc=16, ductility=2)
    assert pressed - found == pytest.approx(280 / 3200 * 0.55 * 144e3 * 16 - 35e3)


def test_gravity_meets_the_static_resistance_and_sway_that_for_cycles():
    frames = (regular_frame(1, 1, site={"ag": ag, "soil": "B"}) for ag in (0.01, 0.02))
    once, twice = (case_of(frame).analyse().members["shear"].iloc[2] for frame in frames)
    stirrups, strut = 2 * np.pi * 25 / 100 * 500 / 1.15, 0.6 * (1 - 20 / 250) * 20 * 300
    truss = 0.9 * 450 * stirrups * np.sqrt(strut / stirrups - 1)
    assert 2 * once - twice == pytest.approx(50e3 / truss, rel=1e-4)
    assert eurocode8.shear_usage(150, 100, 200, 80, -0.5) == pytest.approx(100 / 200 + 50 / 80)
    assert eurocode8.shear_usage(150, 100, 200, 80, 1.0) == pytest.approx(150 / 80)
    assert eurocode8.shear_usage(150, 100, 60, 80, 0.0) == pytest.approx(150 / 80)


def test_a_beam_that_has_not_yielded_is_not_failed_under_gravity_by_the_formula_for_cycles():
    links = {"diameter": "6 mm", "spacing": "200 mm"}
    beam = {"height": "600 mm", "diameter": "16 mm", "top": 6, "bottom": 3, "stirrups": links}
    frame = regular_frame(1, 1, beam=beam, storey={"beam_load": "50 kN/m"}, fc="20 MPa")
    case = case_of(frame)
    member = case.analyse().members.iloc[2]
    assert member["strut"] + member["truss"] < 50 * 2500 < member["static"]
    assert case.structure.failing_loads(case.structure.means, case.imposed).loads.min() > 0.2


def test_the_error_of_the_rotations_changes_without_a_jump_at_high_strengths():
    frames = (case_of(regular_frame(1, 1, fc=f"{fc} MPa")) for fc in range(40, 62))
    means = np.array([it.structure.checked["bending"].mean for it in frames])
    assert means[0] > 1 > 0.9 > means[-1]
    assert -0.03 < np.diff(means).min() <= np.diff(means).max() <= 0


def test_smooth_bars_lap_worse_than_ribbed_ones_and_hooks_help():
    def column(detailing, **keys):
        lapped = {"lap_length": "600 mm"} | keys
        case = case_of(regular_frame(1, 1, column=lapped, storey=UNLOADED, detailing=detailing))
        assert any("smooth" in text for text in case.doubts()) == (detailing == "smooth bars")
        return case.analyse().members.iloc[0]["hogging_moment"]

    assert column("smooth bars") < column("smooth bars", hooks=True) < column("not seismic")
    held = 4 * 0.3 * np.sqrt(30) / 500
    for hooks, diameters in ((False, 30), (True, 46)):
        force, *_ = eurocode8.smooth_lap_shares(600, 20, 500, 30, 0.0, hooks=hooks)
        assert force == pytest.approx(diameters * held)


@pytest.mark.parametrize("storey", [{"column_load": "9000 kN"}, {"beam_load": "150 kN/m"}])
def test_a_frame_that_fails_under_gravity_counts_as_failed(storey):
    case = case_of(regular_frame(1, 1, storey=storey))
    assert case.analyse().failure_mode == "fails under gravity alone"
    assert case.margin()() == -np.inf


@pytest.mark.parametrize(
    "defect", ["anchorage", "diameter", "lap", "misplaced", "missing", "cover"]
)
def test_each_defect_weakens_its_own_members_only(case, defect):
    name = next(name for name, storey in case.families[defect].items() if storey == 2)
    values, drawn = case.inputs[name].values, case.values_with({})[name]
    sound, faulty = (
        case.analyse(**{name: x}).members for x in (drawn, values[values != drawn][-1])
    )
    ratio = faulty["hogging_moment"] / sound["hogging_moment"]
    kinds = {"anchorage": "beam", "missing": "beam", "cover": ""}.get(defect, "column")
    assert (ratio <= 1).all()
    assert {n.startswith(kinds) and n.endswith("storey 3") for n in ratio.index[ratio < 1]} == {
        True
    }


def test_batches_are_whole_and_the_same_on_any_cores(case):
    wide = case.inputs.replace(**dict.fromkeys(case.families["fc"], ra.Lognormal(mean=14, cov=0.6)))
    samples, case = wide.sample(3000, seed=1), case.with_structure(p_delta=True)
    with ra.parallel(jobs=1):
        table = case.analyse_many(samples)
    with ra.parallel(jobs=3):
        assert table.equals(case.analyse_many(samples))
    assert (table["demand_ratio"] > 0).all()
    assert "fails under gravity alone" in set(table["failure_mode"])
    assert case.analyse(**samples.loc[5]).demand_ratio == pytest.approx(table["demand_ratio"][5])


def test_the_factor_divides_both_strengths(case):
    means = case.values_with({})
    weak = case.demand_ratio(fc=means["fc_1"] / 1.35, fy=means["fy"] / 1.35)
    assert case.factored([1, 1.35]) == pytest.approx([case.demand_ratio(), weak])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"beams: deep": "beams: deeep"}, "did you mean 'deep'"),
        ({"[outer1, inner1, inner1, outer1]": "[outer1, inner1]"}, "2 sections for 4 members"),
        ({"of: fc_1, method: core, file": "of: fc, method: core, file"}, "no single variable 'fc'"),
        ({"cov: 0.15, per: storey": "cov: 0.15, per: section"}, "cannot differ by section"),
        ({"top: 5, bottom: 3": "top: 5, bottom: 0"}, "a face with no bars"),
        ({"soil: B": "soil: B, TC: 0.1 s"}, "must rise"),
        ({"    tests:": "    findings: [{of: lap_1, found: 50%}]\n    tests:"}, "but not 0.5"),
    ],
)
def test_a_faulty_frame_is_refused_by_name(edited, changes, cause):
    with pytest.raises(ra.InputError, match=cause):
        ra.load_case(edited("avellino-frame", changes))


def portal(**changes):
    strong = {"height": "800 mm", "width": "3000 mm", "top": 60}
    storey = {"beam_load": "0 kN/m", "weight": "300 kN"}
    return case_of(
        regular_frame(1, 1, changes.pop("column", {}), strong, storey, **changes)
    ).analyse()


def test_rigid_joints_shorten_a_sway_mechanism_to_the_clear_height():
    found = portal(rigid_joints=True)
    assert found.peak_load == pytest.approx(
        4 * found.members["hogging_moment"].iloc[0] / 2600, rel=1e-4
    )
    assert list(found.members["clear"]) == [2600, 2600, 4500]


def test_rigid_joints_agree_with_a_stiffness_matrix_that_has_very_stiff_ends():
    found = case_of(
        regular_frame(1, 1, storey={"beam_load": "0 kN/m", "weight": "300 kN"}, rigid_joints=True)
    ).analyse()
    column, _, girder = found.members["stiffness"]

    def bar(stiffness, n):
        pattern = [[12, 6 * n, -12, 6 * n], [6 * n, 4 * n * n, -6 * n, 2 * n * n]]
        pattern += [[-12, -6 * n, 12, -6 * n], [6 * n, 2 * n * n, -6 * n, 4 * n * n]]
        return stiffness / n**3 * np.array(pattern)

    # Half the portal: its column's and its beam's sideways shift and rotation at each node.
    matrix = np.zeros((10, 10))
    pieces = [(column, 2750, [0, 1, 2, 3]), (1e5 * column, 250, [2, 3, 4, 5])]
    pieces += [(1e5 * girder, 250, [0, 5, 6, 7]), (girder, 2250, [6, 7, 8, 9])]
    for stiffness, length, at in pieces:
        matrix[np.ix_(at, at)] += bar(stiffness, length)
    free = [2, 3, 4, 5, 6, 7, 9]
    sway = np.linalg.inv(matrix[np.ix_(free, free)])[2, 2] / 2
    assert found.curve["deflection"][1] / found.curve["load"][1] == pytest.approx(sway, rel=1e-3)


def test_rigid_joints_keep_a_loaded_beam_in_equilibrium_with_its_columns():
    case = case_of(regular_frame(1, 1, rigid_joints=True))
    layout, samples = (
        case.geometry.layout,
        case.structure.properties(ra.State({})).packed(case.geometry, 1),
    )
    details, outcomes = kernel.details_for(layout, with_ends=True), np.zeros((1, 4), kernel.OUTCOME)
    kernel.analyse(layout, samples, outcomes, np.zeros(1, dtype=np.int64), details)
    (foot, head), _, (face, _) = details.ends[0, 0]["moment"]
    from_column = head + 250 * (foot + head) / 2750
    assert from_column + face + 20 * (4500 / 2 * 250 + 250**2 / 2) == pytest.approx(0, abs=1)


def test_a_short_lap_costs_rotation_and_a_shorter_one_strength():
    whole, long, short, shorter = (
        portal(column={"lap_length": n and f"{n} mm"}).members.iloc[0]
        for n in (None, 2500, 700, 300)
    )
    assert long["hogging_ultimate_rotation"] == whole["hogging_ultimate_rotation"]
    assert short["hogging_moment"] == whole["hogging_moment"]
    assert (
        whole["hogging_yield_rotation"]
        < short["hogging_ultimate_rotation"]
        < 0.7 * whole["hogging_ultimate_rotation"]
    )
    assert shorter["hogging_moment"] / whole["hogging_moment"] == pytest.approx(
        300 / (0.3 * 20 * 500 / 30**0.5), abs=0.05
    )
