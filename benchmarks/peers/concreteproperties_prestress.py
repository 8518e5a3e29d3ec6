"""Prestressed sections in concreteproperties. N and mm."""

from concreteproperties import stress_strain_profile as laws
from concreteproperties.material import Concrete, SteelBar, SteelStrand
from concreteproperties.pre import add_bar
from concreteproperties.prestressed_section import PrestressedSection
from sectionproperties.pre.library import rectangular_section


def box():
    """1000 by 800 with walls of 100, and 1500 mm² at 1000 MPa, 100 above the bottom.

    It takes the stress at no strain of the concrete, which under the own weight is 28 MPa more.
    """
    ultimate = laws.EurocodeParabolicUltimate(
        compressive_strength=45, compressive_strain=0.002, ultimate_strain=0.0035, n=2
    )
    concrete = Concrete(
        "concrete", 0, laws.ConcreteLinear(elastic_modulus=36_000), "grey", ultimate, 4
    )
    law = laws.StrandHardening(
        yield_strength=1500, elastic_modulus=195_000, fracture_strain=0.2, breaking_strength=1500.1
    )
    strand = SteelStrand("strand", 0, law, "black", prestress_stress=1028)
    void = rectangular_section(d=600, b=800).shift_section(100, 100)
    geometry = rectangular_section(d=800, b=1000, material=concrete) - void
    for x in (50, 950):
        geometry = add_bar(geometry, 750, strand, x, 100, n=8)
    return PrestressedSection(geometry)


def beam(rectangles, fc, tendons, bars=()):
    """Rectangles as top, bottom and width; tendons as area, depth and stress; bars with fy 500.

    The strands run straight from 1600 MPa to 1860 MPa at 3.5%.
    """
    ultimate = laws.EurocodeParabolicUltimate(
        compressive_strength=fc, compressive_strain=0.002, ultimate_strain=0.0035, n=2
    )
    linear = laws.ConcreteLinear(elastic_modulus=36_000)
    concrete = Concrete("concrete", 0, linear, "grey", ultimate, 4)
    geometry = None
    for top, bottom, width in rectangles:
        part = rectangular_section(d=bottom - top, b=width, material=concrete)
        part = part.shift_section(-width / 2, -bottom)
        geometry = part if geometry is None else geometry + part
    law = laws.StrandHardening(
        yield_strength=1600, elastic_modulus=195_000, fracture_strain=0.035, breaking_strength=1860
    )
    for area, depth, stress in tendons:
        strand = SteelStrand("strand", 0, law, "black", prestress_stress=stress)
        geometry = add_bar(geometry, area, strand, 0, -depth, n=8)
    for area, depth in bars:
        steel = SteelBar("bar", 0, laws.SteelElasticPlastic(500, 200_000, 0.05), "black")
        geometry = add_bar(geometry, area, steel, 0, -depth, n=8)
    return PrestressedSection(geometry)
