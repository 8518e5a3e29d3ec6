"""Priors from a drawing: a class, a grade, a characteristic strength, or a size "as drawn"."""

import math
import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.probability.families import Lognormal, Normal
from reassess.probability.marginal import Marginal
from reassess.results import Result
from reassess.schema.block import CONCRETE
from reassess.updating.normal_gamma import NormalGamma

#: The table of priors. A mean is the nominal value and a bias. The bias and the deviation each have
#: a constant, a share and a limit. A concrete's row is that of its first grade, and the others are
#: interpolated.
TABLE_FILE = Path(__file__).with_name("priors.csv")
DRAWN, CHARACTERISTIC = "as drawn", "characteristic"
PRECAST = "precast concrete"
CONCRETES = CONCRETE, PRECAST
PARTING = 100.0  # MPa; a named concrete is weaker than this, and a steel stronger
OLD_GRADES = (
    "The number in an old grade is often in kg/cm² or kg/mm², and a concrete's is that of cubes: "
    "convert it, and to cylinders"
)
#: In place, a concrete has the strength of its cylinders to this power, times an error of this CoV.
IN_PLACE, PLACING = 0.96, 0.06
#: The cube strength that EN 206 writes after each class, as in C25/30.
CUBES = {16: 20, 20: 25, 25: 30, 30: 37, 35: 45, 40: 50, 45: 55, 50: 60, 55: 67}
STRONGEST_STEEL = 380.0  # MPa; the JCSS's model of structural steel ends here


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
        return type(self.marginal).__name__.lower()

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
    """Return the JCSS's prior for a name such as `C25`, `C35 precast`, `B500` or `S235`.

    `18 MPa characteristic` and `30 mm as drawn` need what they are `of`, such as `concrete`,
    `bars`, `size` or `slab bottom cover`. A concrete's prior is its strength in place, with neither
    a gain with age nor a loss under lasting load.
    """
    table, text = _table(), " ".join(str(name).split())
    if of is not None and of not in table.index:
        raise InputError(f"nothing is named as '{of}'; {suggestion(of, table.index.unique())}")
    if of in (None, CONCRETE) and "precast" in text:
        of = PRECAST
    amount = re.fullmatch(rf"(.+?),? ({DRAWN}|{CHARACTERISTIC})", text.replace(" precast", ""))
    if amount is None:
        of, nominal = _grade(text, of)
        given = units.Quantity(nominal, units.parse_unit("MPa"))
    else:
        has_grades = table["grades"].astype(bool)
        kinds = table.index[has_grades == (amount[2] == CHARACTERISTIC)].unique()
        if of not in kinds:
            raise InputError(f"say what '{text}' is `of`: {', '.join(kinds)}" if of is None else
                f"write that of {of} as in '{_example(of)}', not '{text}'")  # fmt: skip
        given = units.parse_quantity(amount[1], _dimension(str(of)))
    assert of is not None
    if given.value <= 0:
        raise InputError(f"'{text}' must be positive")
    if amount and amount[2] == CHARACTERISTIC and (given.value < PARTING) != (of in CONCRETES):
        raise InputError(
            f"'{text}' is no usual strength of {of}; if it is right, give a distribution. "
            + OLD_GRADES
        )
    if of in CONCRETES:
        belief, source = _concrete(of, given.value, is_own=amount is not None)
        return NamedPrior(text, of, belief.marginal(), given.value, given.unit, source, belief)
    if given.value + (row := table.loc[of])["bias"] <= 0:
        raise InputError(
            f"'{text}' is too small for a {of}, whose mean is {-row['bias']:g} "
            f"{given.unit.dimension.unit} below the nominal value; check it and its unit"
        )
    return NamedPrior(text, of, _about(given.value, row), given.value, given.unit, row["source"])


def looks_named(text: str) -> bool:
    """Return whether a text is meant as the name of a prior, such as `C25`, rightly or not."""
    return bool(re.match(r"[A-Za-z]{1,3}( ?\d\d| \S)", text)) or text.endswith(
        (DRAWN, CHARACTERISTIC)
    )


@cache
def _table() -> pd.DataFrame:
    table = pd.read_csv(TABLE_FILE, index_col="of")
    return table.fillna({"most_bias": math.inf, "most_sd": math.inf, "grades": ""}).fillna(0.0)


def _grade(text: str, of: str | None) -> tuple[str, float]:
    known = {
        grade + " precast" * (kind == PRECAST): (str(kind), float(grade[1:]))
        for kind, grades in _table()["grades"].items()
        for grade in grades.split()
        if of in (None, kind)
    }
    if not known:
        raise InputError(f"write that of {of} as in '{_example(str(of))}', not '{text}'")
    short = re.sub(
        r"^([CBS]) ?(\d+)(?:/(\d+)|[ABC]|[JK][R02])?", _shortened, text[:1].upper() + text[1:]
    )
    if of == PRECAST and "precast" not in short:
        short += " precast"
    if short in known:
        return known[short]
    number = float(found[0]) if (found := re.search(r"\d+", text)) else None
    alike = [name for name in known if name[0] == short[:1]] or list(known)
    nearest = get_close_matches(short, alike, 3, 0)
    if number is not None:
        nearest = sorted(alike, key=lambda name: abs(known[name][1] - number))[:3]
    raise InputError(
        f"'{text}' is no known class or grade; the nearest are {', '.join(nearest)}. "
        f"For any other, write its strength as in '{_example(known[nearest[0]][0])}'. {OLD_GRADES}"
    )


def _shortened(found: re.Match[str]) -> str:
    """Return a grade without a steel's further letters, or without its class's cube strength."""
    is_wrong = found[3] and CUBES.get(int(found[2])) != int(found[3])
    return found[0] if is_wrong else found[1] + found[2]


def _concrete(of: str, strength: float, *, is_own: bool) -> tuple[NormalGamma, str]:
    rows = _table().loc[of]
    classes = [float(grades.split()[0][1:]) for grades in rows["grades"]]
    mean, sd, n, dof = (
        float(np.interp(strength, classes, rows[key])) for key in ("log_mean", "log_sd", "n", "dof")
    )
    sd = math.hypot(IN_PLACE * sd, PLACING)
    belief = NormalGamma(mean=IN_PLACE * mean, sd=sd, n=n, dof=dof, log=True)
    source = f"{rows['source'].iloc[0]}: in place, with no gain from age"
    if is_own:
        shift = math.log(strength / float(belief.predictive().quantile(0.05)))
        return replace(belief, mean=belief.mean + shift), f"{source}; moved to this 5% fractile"
    return belief, source + "; interpolated between its classes" * (strength not in classes)


def _about(nominal: float, row: pd.Series) -> Marginal:
    if row.name == "structural steel" and nominal > STRONGEST_STEEL:
        raise InputError(f"the JCSS's model ends at {STRONGEST_STEEL:g} MPa; give a distribution")
    mean = nominal + min(row["bias"] + row["bias_share"] * nominal, row["most_bias"])
    family, scaled = (Lognormal, mean) if row["law"] == "lognormal" else (Normal, nominal)
    return family(mean=mean, sd=min(row["sd"] + row["sd_share"] * scaled, row["most_sd"]))


def _dimension(of: str) -> units.Dimension | None:
    if _table().loc[[of], "grades"].iloc[0]:
        return units.STRESS
    others = {"bar area": units.AREA, "unit weight": units.UNIT_WEIGHT, "permanent load": None}
    return others.get(of, units.LENGTH)


def _example(of: str) -> str:
    dimension = _dimension(of) or units.LINE_FORCE
    if dimension == units.STRESS:
        return f"{18 if of in CONCRETES else 320} MPa {CHARACTERISTIC}"
    return f"30 {dimension.unit} {DRAWN}"
