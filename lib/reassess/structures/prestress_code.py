"""The check of a prestressed member on one span by EN 1992-1-1, under its design effects."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from reassess.codes.concrete import DesignConcrete, Layer
from reassess.codes.design import Verified, utilisations
from reassess.codes.factors import CodeFactors
from reassess.mechanics.prestress.member import Prestressed
from reassess.mechanics.prestress.shear import AXIAL, strut_factor
from reassess.mechanics.prestress.tendon import FRACTILE, Bond
from reassess.structures.rc_code import WIDEST
from reassess.types import Array, Value

RESERVE = "The verdict's model of shear adds the concrete's share to that of the stirrups."
FLAT = (
    "The code's truss may lay its struts flat whatever the moment. The verdict's model steepens "
    "them as the section opens, and its error is assumed, with no bias."
)
HARDENS = (
    "The code's check stops the tendons at their proof stress, and the verdict lets them harden."
)


@dataclass(frozen=True, eq=False)
class PrestressCheck:
    """The check has one `member` at its characteristic values, and sections `at` some places."""

    member: Prestressed
    factors: CodeFactors
    at: Array

    @cached_property
    def concrete(self) -> DesignConcrete:
        """Return the concrete that is prestressed."""
        return DesignConcrete(float(self.member.concrete.fc), self.factors)

    @cached_property
    def depth(self) -> Array:
        """Return the effective depth in mm at each section."""
        return self.member.effective_depth(self._column)[:, 0]

    def bending(self, moments: Array) -> Verified:
        """Return the check of the sections in bending, with the tendons at fp0.1k (3.3.6)."""
        member, fck = self.member, self.concrete.fck
        parts = [
            [float(it) for it in (t - member.top, b - member.top, w * concrete.fc / fck)]
            for rectangles, concrete, _ in member.phases
            for t, b, w in rectangles
        ]
        steels = [(it.steel.fy, it.stress) for it in member.tendons]
        steels += [(it.bar.steel.fy, 0.0) for it in member.bars]
        layers = [
            Layer(np.ravel(area), np.ravel(depth), float(fyk), stress)
            for (area, depth, _), (fyk, stress) in zip(
                member.pulled(self._column), steels, strict=True
            )
        ]
        found = Verified.worst(
            moments, self.concrete.moment(parts, layers), self.at, "kN m", "EN 1992-1-1, 6.1"
        )
        holds = self._designed.slipping_moment(self._column, self.concrete.fctd)[:, 0]
        slips = Verified.worst(moments, holds, self.at, "kN m", "EN 1992-1-1, 8.10.2.3")
        return max(found._replace(reserve=HARDENS), slips, key=lambda it: it.utilisation)

    def shear(self, moments: Array, whole: Array, eased: Array, way: Array) -> Verified:
        """Return the check of the shear towards the supports that `way` names (6.2).

        A section that is uncracked in bending may count on eq. 6.4. Any may count on eq. 6.2 or on
        its stirrups, under the `eased` shear, if its tendons are anchored (8.10.2.3).
        """
        member, concrete, at, depth = self._designed, self.concrete, self._column, self.depth
        width, lift = member.width(at)[:, 0], way * member.lift(at)[:, 0]
        stress = np.ravel(member.prestress(at)[0] / member.sections[0].area)
        area, holds = (it[:, 0] for it in member.chord(at, depth[:, None]))
        plain = concrete.plain_shear(width, depth, area)
        plain += AXIAL * np.minimum(stress, 0.2 * concrete.fcd) * width * depth
        struts = width * strut_factor(stress / concrete.fcd)
        links = member.crossing(at, depth[:, None], widest=WIDEST)
        truss = concrete.truss(struts, depth, *(concrete.fyd(1.0) * it[:, 0] for it in links))
        is_whole = moments <= member.opening_moment(at, concrete.fctd)[:, 0]
        cracks = member.web_cracking(at, concrete.fctd)[:, 0] * is_whole
        cracked = utilisations(eased - lift, np.maximum(plain, truss))
        slipping = utilisations(moments, holds)
        by_web = utilisations(whole - lift, cracks) < np.maximum(cracked, slipping)
        checks: list[tuple[Value, Value, Any, str, str]] = [
            (whole - lift, cracks, by_web, "kN", "eq. 6.4"),
            (eased - lift, plain, ~by_web & (plain >= truss), "kN", "eq. 6.2"),
            (eased - lift, truss, ~by_web & (plain < truss), "kN", "6.2.3"),
            # An anchorage that would pass the proof stress is the check of bending over again.
            (moments, holds, ~by_web & (slipping > np.minimum(cracked, 1)), "kN m", "8.10.2.3"),
            (whole - lift, 0.9 * concrete.crushing_shear(struts, depth), True, "kN", "eq. 6.9"),
        ]
        found = (
            Verified.worst(effect * counts, resistance, self.at, unit, f"EN 1992-1-1, {rule}")
            for effect, resistance, counts, unit, rule in checks
        )
        return max(found, key=lambda it: it.utilisation)._replace(reserve=RESERVE, optimism=FLAT)

    @property
    def _column(self) -> Array:
        return self.at[:, None]

    @cached_property
    def _designed(self) -> Prestressed:
        """Return the member with its tendons' bond and its bars' strength at design values."""
        bars, tendons = [], []
        for own in self.member.bars:
            steel = replace(own.bar.steel, fy=self.concrete.fyd(float(own.bar.steel.fy)))
            bars.append(own._replace(bar=replace(own.bar, steel=steel)))
        share = self.concrete.fctd / (FRACTILE * self.member.concrete.tensile_strength)
        for it in self.member.tendons:
            bond = it.bond and Bond(it.bond.transfer / share, it.bond.gain * share, it.bond.beyond)
            tendons.append(it._replace(bond=bond))
        return replace(self.member, bars=bars, tendons=tendons)
