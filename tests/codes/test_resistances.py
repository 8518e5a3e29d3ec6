"""The code's resistances against structuralcodes, and against sums by hand."""

import warnings

import numpy as np
import pytest

from reassess.codes import composite
from reassess.codes.concrete import DesignConcrete, Layer
from reassess.codes.factors import CodeFactors


@pytest.mark.parametrize("seed", range(20))
def test_shear_is_that_of_structuralcodes(oracle, seed):
    code, rng = oracle("structuralcodes.codes.ec2_2004"), np.random.default_rng(seed)
    fck, width, depth, ratio, links = rng.uniform([12, 150, 120, 0, 0.1], [90, 1e3, 1e3, 0.03, 4])
    concrete, area = DesignConcrete(fck, CodeFactors()), ratio * width * depth
    plain = code.VRdc(fck, depth, area, width, 0, width * depth, fck / 1.5)
    assert concrete.plain_shear(width, depth, area) == pytest.approx(plain)
    assert concrete.crushing_shear(width, depth) == pytest.approx(
        code.VEdmax_unreinf(width, depth, fck, fck / 1.5)
    )
    best = max(
        min(
            code.VRds(links, 1, 0.9 * depth, angle, 500),
            code.VRdmax(width, 0.9 * depth, fck, angle, 0, width * depth, fck / 1.5),
        )
        for angle in np.linspace(21.81, 45, 400)
    )
    assert concrete.truss(width, depth, links * 500 / 1.15, 0) == pytest.approx([best], rel=0.005)


@pytest.mark.parametrize(
    ("fck", "flange", "bottom", "top"),
    [(25, 300, 1200, 1), (20, 300, 4000, 400), (35, 900, 6000, 400), (70, 300, 3000, 600)],
)
def test_bending_is_that_of_structuralcodes(oracle, fck, flange, bottom, top):
    """Its concrete is a parabola and a rectangle, and ours a block."""
    geometry, sections = (oracle(f"structuralcodes.{it}") for it in ("geometry", "sections"))
    concrete = oracle("structuralcodes.materials.concrete").ConcreteEC2_2004(fck)
    steel = oracle("structuralcodes.materials.reinforcement").ReinforcementEC2_2004(
        500, 200_000, 500, 0.5
    )
    half = [(150, -600), (150, -100), (flange / 2, -100), (flange / 2, 0)]
    outline = oracle("shapely").Polygon([*half, *((-x, y) for x, y in reversed(half))])
    shape = geometry.SurfaceGeometry(outline, concrete)
    for area, depth in ((bottom, 550), (top, 50)):
        shape = geometry.add_reinforcement(shape, (0, -depth), np.sqrt(4 * area / np.pi), steel)
    with warnings.catch_warnings(action="ignore"):  # it is renaming this class
        theirs = sections.GenericSection(shape).section_calculator.calculate_bending_strength()
    layers = [Layer(bottom, 550, 500), Layer(top, 50, 500)]
    ours = DesignConcrete(fck, CodeFactors()).moment([(0, 100, flange), (100, 600, 300)], layers)
    assert ours == pytest.approx(abs(theirs.m_y), rel=0.02)


def test_an_anchorage_by_hand():
    """A C25 has a bond of 2.69 MPa, so that a B500 needs 40 diameters, or 58 in poor bond."""
    concrete, plain = DesignConcrete(25, CodeFactors()), {"hooks": False, "smooth": False}
    lengths = [concrete.anchorage(20, 500, 20, poor=it, **plain) / 20 for it in (False, True)]
    assert lengths == pytest.approx([40.4, 57.7], abs=0.1)
    assert concrete.anchorage(20, 500, 40, poor=False, **plain) / 20 == pytest.approx(34.3, abs=0.1)


def test_a_plastic_moment_between_the_steels_own_and_the_full_one():
    plates = [(0, 12.7, 170 * 235), (12.7, 347.3, 8 * 235), (347.3, 360, 170 * 235)]
    steel, slab = (2 * 170 * 12.7 + 334.6 * 8) * 235, 0.85 * 25 / 1.5 * 2250
    alone, full = composite.plastic_moment(plates, 120, slab, np.array([0, 1e9]))
    assert alone == pytest.approx(235 * (170 * 12.7 * 347.3 + 8 * 334.6**2 / 4))
    assert full == pytest.approx(steel * (180 + 120 - steel / slab / 2))
    # With half the studs, a quarter of the steel is pressed, all of it in the top flange.
    pressed = steel / 4 / (170 * 235)
    by_hand = steel / 2 * (120 - steel / 4 / slab) + steel * 180 - steel / 2 * pressed / 2
    assert composite.plastic_moment(plates, 120, slab, steel / 2) == pytest.approx(by_hand)


def test_a_stud_of_19_mm_has_the_textbooks_strengths():
    found = [
        composite.stud_strength(19, 100, 450, fck, composite.secant_modulus(fck)) / 1.25
        for fck in (25, 40)
    ]
    assert found == pytest.approx([74.3e3, 81.7e3], rel=0.005)


def test_the_combinations_by_hand():
    permanent, loads = np.array([10.0, -10]), [("imposed", [4.0, 4]), ("snow", [3.0, -3])]
    assert CodeFactors().combined(permanent, loads) == pytest.approx([13.5 + 8.7, -10 + 6])
    either = CodeFactors(combination="6.10a/b").combined(permanent, loads)
    assert either == pytest.approx([max(13.5 + 4.2 + 2.25, 0.85 * 13.5 + 8.7), -4])
