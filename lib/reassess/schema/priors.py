"""Priors from a drawing: a class, a grade, a characteristic strength, or a size "as drawn"."""

import math
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.probability.families import Lognormal, Normal
from reassess.probability.marginal import Marginal, Positive
from reassess.results import Result
from reassess.schema.block import CONCRETE
from reassess.schema.grades import CUBE_CLASS, OLD_GRADES, Grade, grades_named, nearest_grades
from reassess.updating.normal_gamma import NormalGamma

#: The table of priors. A mean is the nominal value and a bias. The bias and the deviation each have
#: a constant, a share and a limit. A concrete has a row for each of the JCSS's classes.
TABLE_FILE = Path(__file__).with_name("priors.csv")
DRAWN, CHARACTERISTIC = "as drawn", "characteristic"
POSITIVE_NORMAL = "positive normal"
PRECAST = "precast concrete"
STEEL, STEEL_BY_JCSS = "structural steel", "structural steel by the JCSS"
CONCRETES = CONCRETE, PRECAST
PRESTRESSING, LOSS = "prestressing steel", "loss of prestress"
STRENGTHS = *CONCRETES, "bars", STEEL, STEEL_BY_JCSS, PRESTRESSING
#: The word in a name that chooses another prior for a material.
VARIANTS = {"precast": (CONCRETE, PRECAST), "JCSS": (STEEL, STEEL_BY_JCSS)}
PARTING = 100.0  # MPa; a named concrete is weaker than this, and a steel stronger
#: In place, a concrete has the strength of its cylinders to this power, times an error of this CoV.
IN_PLACE, PLACING = 0.96, 0.06
STRONGEST_STEEL = 380.0  # MPa; the JCSS's model ends here, and we take the other no further


@dataclass(frozen=True, repr=False, eq=False)
class NamedPrior(Result):
    """A named prior is what a `name` became, in the library's units.

    `nominal` is the value that the name states. `marginal` is the distribution. A concrete has a
    `belief` too: the doubt about its mean and deviation, which tests update, and whose
    `predictive()` the verdict takes.
    """

    name: str
    of: str
    marginal: Marginal
    nominal: float | None
    unit: units.Unit
    source: str
    belief: NormalGamma | None = None

    @property
    def law(self) -> str:
        """Return the name of the prior's distribution."""
        is_positive = isinstance(self.marginal, Positive)
        return POSITIVE_NORMAL if is_positive else type(self.marginal).__name__.lower()

    def rows(self) -> dict[str, str]:
        rows = {
            self.of: self.name,
            "distribution": self.law,
            "mean": f"{self.marginal.mean / self.unit.size:.4g} {self.unit.label}".strip(),
            "CoV": f"{self.marginal.cov:.1%}",
        }
        if self.belief:
            rows["weights"] = f"n = {self.belief.n:g}, {self.belief.dof:g} degrees of freedom"
        return rows | {"source": self.source}


def named_prior(name: str, of: str | None = None) -> NamedPrior:
    """Return the prior for a name such as `C25`, `C35 precast`, `Rck 30`, `B500` or `S235`.

    `18 MPa characteristic` and `30 mm as drawn` need what they are `of`, such as `concrete`,
    `bars`, `size` or `slab bottom cover`, and so does the old concrete `B300`. A concrete's prior
    is its strength in place, with neither a gain with age nor a loss under lasting load.
    """
    table, text = _table(), " ".join(str(name).split())
    if of is not None and of not in table.index:
        raise InputError(f"nothing is named as '{of}'; {suggestion(of, table.index.unique())}")
    bare, material = text, of
    for word, (usual, other) in VARIANTS.items():
        if of == other or (of in (None, usual) and word in text):
            bare, material, of = text.replace(f" {word}", ""), usual, other
    if amount := re.fullmatch(rf"(.+?),? ({DRAWN}|{CHARACTERISTIC})", bare):
        given = _amount(text, amount[1], of, is_strength=amount[2] == CHARACTERISTIC)
        grade = Grade(str(of), given.value)
    else:
        grade = _grade(bare, material)
        given = units.Quantity(grade.strength, units.parse_unit("MPa"))
    of, belief = of or grade.of, None
    marginal: Marginal
    if of in CONCRETES:
        belief, source = _concrete(of, grade)
        marginal = belief.marginal()
    else:
        marginal, source = _about(text, given, table.loc[of]), table.loc[of, "source"]
    digits = 3 + (grade.strength >= 1000)
    stated = f". Its characteristic strength, {grade.strength:.{digits}g} MPa: {grade.source}"
    source += stated * bool(grade.source)
    return NamedPrior(text, of, marginal, given.value, given.unit, source, belief)


def looks_named(text: str) -> bool:
    """Return whether a text is meant as the name of a prior, such as `C25`, rightly or not."""
    is_grade = re.match(r"[A-Za-z]{1,3}( ?\d\d| \S)|B5$|[Gg]rade ", text)
    return bool(is_grade or CUBE_CLASS.fullmatch(text)) or text.endswith(
        (DRAWN, CHARACTERISTIC, *VARIANTS)
    )


@cache
def _table() -> pd.DataFrame:
    table = pd.read_csv(TABLE_FILE, index_col="of")
    return table.fillna({"most_bias": math.inf, "most_sd": math.inf}).fillna(0.0)


def _amount(text: str, amount: str, of: str | None, *, is_strength: bool) -> units.Quantity:
    """Return the characteristic strength or the drawn size that a name states."""
    kinds = [it for it in _table().index.unique() if (it in STRENGTHS) == is_strength]
    if of is None:
        raise InputError(f"say what '{text}' is `of`: {', '.join(kinds)}")
    if of not in kinds:
        raise InputError(f"write that of {of} as in '{_example(of)}', not '{text}'")
    if (given := units.parse_quantity(amount, _dimension(of))).value <= 0:
        raise InputError(f"'{text}' must be positive")
    if is_strength and (given.value < PARTING) != (of in CONCRETES):
        raise InputError(
            f"'{text}' is no usual strength of {of}; if it is right, give a distribution. "
            + OLD_GRADES
        )
    return given


def _grade(text: str, of: str | None) -> Grade:
    if of is not None and of not in STRENGTHS:
        raise InputError(f"write that of {of} as in '{_example(of)}', not '{text}'")
    for grade in grades_named(text):
        if of in (None, grade.of):
            return grade
    nearest = dict(nearest_grades(text, of))
    raise InputError(
        f"'{text}' is no known class or grade; the nearest are {', '.join(nearest)}. For any "
        f"other, write its strength as in '{_example(next(iter(nearest.values())).of)}'. "
        + OLD_GRADES
    )


def _concrete(of: str, grade: Grade) -> tuple[NormalGamma, str]:
    """Return the belief about a concrete's strength in place, and its source.

    Below the JCSS's classes, the median keeps its ratio to the characteristic strength. Above them
    it keeps its margin. Both are assumed.
    """
    rows, strength = _table().loc[of], grade.strength
    mean, sd, n, dof = (
        float(np.interp(strength, rows["class"], rows[key]))
        for key in ("log_mean", "log_sd", "n", "dof")
    )
    nearest = float(np.clip(strength, rows["class"].min(), rows["class"].max()))
    median = math.exp(mean) * min(strength / nearest, 1) + max(strength - nearest, 0)
    source = f"{rows['source'].iloc[0]}: in place, with no gain from age"
    if grade.mean:
        median, source = grade.mean * math.exp(-(sd**2) / 2), f"{source}; about the grade's mean"
    elif strength != nearest:
        source += "; assumed to go on beyond its classes"
    elif strength not in rows["class"].tolist():
        source += "; interpolated between its classes"
    mean, sd = IN_PLACE * math.log(median), math.hypot(IN_PLACE * sd, PLACING)
    return NormalGamma(mean=mean, sd=sd, n=n, dof=dof, log=True), source


def _about(text: str, given: units.Quantity, row: pd.Series) -> Marginal:
    nominal = given.value
    if row.name in (STEEL, STEEL_BY_JCSS) and nominal > STRONGEST_STEEL:
        raise InputError(f"the prior ends at {STRONGEST_STEEL:g} MPa; give a distribution")
    if nominal + row["bias"] <= 0:
        raise InputError(
            f"'{text}' is too small for a {row.name}, whose mean is {-row['bias']:g} "
            f"{given.unit.dimension.unit} below the nominal value; check it and its unit"
        )
    mean = nominal + min(row["bias"] + row["bias_share"] * nominal, row["most_bias"])
    family, scaled = (Lognormal, mean) if row["law"] == "lognormal" else (Normal, nominal)
    found = family(mean=mean, sd=min(row["sd"] + row["sd_share"] * scaled, row["most_sd"]))
    return Positive(found) if row["law"] == POSITIVE_NORMAL else found


def _dimension(of: str) -> units.Dimension | None:
    if of in STRENGTHS:
        return units.STRESS
    others = {"bar area": units.AREA, "unit weight": units.UNIT_WEIGHT, "permanent load": None}
    return units.NUMBER if of == LOSS else others.get(of, units.LENGTH)


def _example(of: str) -> str:
    dimension = _dimension(of) or units.LINE_FORCE
    if dimension == units.STRESS:
        steel = 1770 if of == PRESTRESSING else 320
        return f"{18 if of in CONCRETES else steel} MPa {CHARACTERISTIC}"
    return f"20% {DRAWN}" if of == LOSS else f"30 {dimension.unit} {DRAWN}"
