"""What the cases of beams and decks share: a `loads` block, and the search for its worst."""

from reassess.cases.case import Case
from reassess.cases.decisions import Decisions
from reassess.cases.loads.block import Loads
from reassess.cases.loads.span_loads import PERMANENT_FACTOR
from reassess.cases.loads.worst import Spread
from reassess.cases.structures.assessable import BENDING, SHEAR, SHEAR_FACTOR, Factors, ImposedLoad
from reassess.cases.structures.corroding import CORRODED
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document
from reassess.types import Value

#: How far the factors and the years that the verdict adds to the variables' values may range.
DERIVED = {PERMANENT_FACTOR: Spread(1, 0.2), SHEAR_FACTOR: Spread(1, 0.2)}
CORRODING = {CORRODED: Spread(0, 20)}
KN = units.parse_unit("kN")


def derived_from(factors: Factors, years: Value) -> dict[str, Value]:
    """What the models' errors and the years of corrosion add to the variables' values.

    Raising every load by the first of these applies the errors of the loads and of bending.
    """
    bending = factors.resistance[BENDING]
    shear = factors.resistance.get(SHEAR, 1.0) / bending
    return {PERMANENT_FACTOR: factors.load / bending, SHEAR_FACTOR: shear, CORRODED: years}


class LoadedCase(Decisions, Case):
    """A structure under a rising load. With `loads`, it gets a verdict."""

    loads: Loads | None = None
    """The load to come. Without it there is no verdict."""

    @property
    def is_loaded(self) -> bool:
        return self.loads is not None

    @property
    def imposed(self) -> ImposedLoad:
        """The imposed load."""
        return self._loads.imposed_load(self.variables)

    @property
    def years_prove_the_load(self) -> bool:
        return not (self.loads and (self.loads.is_named or self.loads.second))

    def place(self, where: float) -> str:
        """A position in words."""
        return f"{where / 1e3:.2f} m from the left end"

    @property
    def _spreads(self) -> dict[str, Spread]:
        """Of all that may change which arrangement of the load is the worst."""
        marginals = {n: it.marginal for n, it in self.variables.items()} | dict(self.own_variables)
        idle = [*self.model_uncertainty.variables, self.loads and self.loads.entry]
        spreads = {n: Spread(it.mean, it.sd * (n not in idle)) for n, it in marginals.items()}
        return spreads | DERIVED | (CORRODING if self.corrodes else {})

    @property
    def _loads(self) -> Loads:
        if self.loads is None:
            raise InputError("reliability needs an imposed load; add a 'loads' block")
        return self.loads

    def _declare_loads(self, document: Document, least_span: float) -> None:
        """Add a named load's variables, and hold its period against the target's."""
        if self.loads is None:
            return
        with document.checking("loads"):
            self.loads.declare(self.variables, least_span)
            for cached in ("inputs", "_means"):
                self.__dict__.pop(cached, None)
        if self.target:
            with document.checking("target"):
                self.target.require_period(self.loads.period)
