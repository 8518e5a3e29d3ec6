"""What the engine and the report need of a structure, whatever its kind."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from pydantic import ConfigDict, PrivateAttr, model_validator

from reassess.actions.action import Loading
from reassess.errors import InputError
from reassess.mechanics.materials import Faults, problems_of
from reassess.mechanics.states import Limits
from reassess.probability.marginal import Marginal
from reassess.schema.block import CONCRETE, Block, Input, resolve
from reassess.structures import kinds
from reassess.structures.check import Check, Effect, Lines, Spot
from reassess.structures.modes import UNKNOWN, DefaultError, Mode
from reassess.structures.sketch import Sketch
from reassess.structures.spans import span_factors, span_name
from reassess.structures.state import State
from reassess.types import Value, Values


def _with_kind(schema: dict[str, Any], structure: Any) -> None:
    schema["properties"]["kind"] = {"const": structure.kind, "description": "The model to use."}


class Structure(Block):
    """Derive from this to add a kind of structure, whose fields are the keys of `structure`.

    Set `kind`, its name in a case file, and `scope`, a sentence or two on what its model leaves
    out. Then write `modes` and `check`; all else has a default. `loads.imposed` is measured in
    `load_unit`. A kind that lists `floor` or `roof` in `load_keys` needs `span_lengths` too.
    """

    kind: ClassVar[str] = ""
    scope: ClassVar[str]
    load_keys: ClassVar[tuple[str, ...]] = ("imposed", "permanent")
    load_unit: ClassVar[str] = "kN"
    #: The least and the largest plausible load, in N and mm.
    load_range: ClassVar[tuple[float, float]] = (0, np.inf)
    #: Whether it carries a strip of floor along its spans, and not the whole area of its `extent`.
    carries_strips: ClassVar[bool] = True
    #: Whether its analysis takes so long that a fit should guide the sampling.
    is_slow: ClassVar[bool] = False
    #: The kinds that stand in for this one where a block has some key, by that key.
    variants: ClassVar[Mapping[str, str]] = {}

    model_config = ConfigDict(json_schema_extra=_with_kind)
    _means: Values = PrivateAttr(default_factory=dict)
    #: Each variable's standard deviation, or 0 where it is a model uncertainty.
    _deviations: Mapping[str, float] = PrivateAttr(default_factory=dict)
    #: The modes for which the case gives its own model uncertainty.
    _own_errors: Collection[str] = PrivateAttr(default=())

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        super().__pydantic_init_subclass__(**options)
        if "kind" in vars(cls):
            kinds.register(cls)

    @model_validator(mode="before")
    @classmethod
    def _without_kind(cls, given: object) -> object:
        return {k: v for k, v in given.items() if k != "kind"} if isinstance(given, dict) else given

    @abstractmethod
    def modes(self) -> Sequence[Mode]:
        """Return every way in which the structure may fail, each with its model uncertainty."""

    def check(self, state: State, loading: Loading, mode: str) -> Check:
        """Return one mode's resistance and effect for all samples. The engine adds the factors."""
        raise InputError(f"the kind '{self.kind}' has no method check(state, loading, mode)")

    def failing_loads(self, state: State, loading: Loading) -> Limits:
        """Return the imposed load that fails each sample in each checked mode, from `check`.

        A nonlinear model overrides this and `explain`, and then applies `state.factors` itself.
        """
        loads, places = np.empty((2, state.size, len(modes := self.checked)))
        checks = [self.check(state, loading, mode) for mode in modes]
        if not all(isinstance(it, Check) and isinstance(it.effect, Effect) for it in checks):
            raise InputError(f"check of '{self.kind}' must return a Check that holds an Effect")
        if all(np.all(np.less_equal(it.effect.imposed, 0)) for it in checks):
            raise InputError("the imposed load harms no mode; give effects that harm as positive")
        for column, (mode, check) in enumerate(zip(modes, checks, strict=True)):
            factors = self.at_places(state, mode, check.effect.places).factors
            loads[:, column], places[:, column] = check.least(factors, mode)
        problems = problems_of(self.faults(state.values), state.size)
        is_lost = np.isnan(loads).any(axis=1) & (problems == "")
        problems[is_lost] = "your model gives no result there"
        loads[problems != ""] = np.nan
        return Limits(loads, places, problems)

    def explain(self, state: State, loading: Loading, mode: str, spot: Spot) -> Lines:
        """Return the lines of the hand check of one sample in one mode."""
        check = self.check(state, loading, mode)
        return check.explained(self.at_places(state, mode, check.effect.places), loading, mode)

    def at_places(self, state: State, mode: str, places: Value) -> State:
        """Return a state whose factor on a mode has a row for each place in mm, by its span."""
        own = span_factors(state.values, mode, self.span_lengths, places)
        if own is None:
            return state
        resistance = {**state.factors.resistance, mode: state.factors.of(mode) * own}
        return state._replace(factors=state.factors._replace(resistance=resistance))

    def outline(self, values: Values, loading: Loading) -> Sketch | None:
        """Return the structure's drawing at these values, if it has one."""
        return None

    def place(self, where: float) -> str:
        """Return in words a place at which the structure fails; by default `where` is in mm.

        That distance runs along the spans, from the left end.
        """
        return f"{where / 1e3:.2f} m from the left end" * bool(self.span_lengths and where >= 0)

    def faults(self, values: Values) -> Faults:
        """Return each way in which the structure could not be built, in words, with its samples."""
        return {}

    def doubts(self, loading: Loading) -> list[str]:
        """Return the report's cautions on where the model of this very structure may mislead."""
        return []

    def total_load(self, state: State, loading: Loading) -> Effect:
        """Return the sum of the loads on the structure, as the effect for a `check`."""
        permanent = resolve(loading.permanent, state.values)
        permanent = permanent + self.permanent_force(state.values, loading)
        per_unit = loading.rising.per_unit(state.values, self.extent)
        return Effect(permanent, per_unit, self.load_unit)

    @property
    def span_lengths(self) -> list[float]:
        """Return the lengths in mm over which the structure carries a floor or traffic."""
        return []

    @property
    def extent(self) -> float:
        """Return the length in mm, or the area in mm², over which the structure gathers a floor."""
        return sum(self.span_lengths)

    @property
    def means(self) -> State:
        """Return the state in which every variable of the case is at its mean."""
        return State(self._means)

    @property
    def checked(self) -> dict[str, DefaultError]:
        """Return the default model uncertainty of each mode that the verdict covers."""
        covered = (it for it in self.modes() if not (it.unchecked or it.elsewhere))
        return {it.name: it.error or UNKNOWN for it in covered}

    @property
    def unchecked(self) -> dict[str, str]:
        """Return each mode that may govern and cannot be checked, with what that would take."""
        return {it.name: it.unchecked for it in self.modes() if it.unchecked}

    @property
    def concretes(self) -> list[Input]:
        """Return the strength of each of the structure's concretes, which a survey may update."""
        return list(dict.fromkeys(self.uncertain_entries(CONCRETE)))

    @property
    def own_variables(self) -> Mapping[str, Marginal]:
        """Return the unknowns that the model needs beside the case's, such as the deepest pit."""
        return {}

    @property
    def modes_by_span(self) -> Collection[str]:
        """Return the modes in which `failing_loads` lets each span have an error of its own."""
        return ()

    @property
    def span_errors(self) -> dict[str, dict[str, Marginal]]:
        """Return by mode the variables for each span's own part of the default model error."""
        spans = range(len(self.span_lengths))
        return {
            mode: {span_name(mode, span): default.own for span in spans}
            for mode, default in (self.checked.items() if len(spans) > 1 else ())
            if mode in self.modes_by_span and mode not in self._own_errors
        }

    @property
    def corrosion_knots(self) -> int:
        """Return the number of ages at which a sample is analysed, or 0 if nothing corrodes."""
        return 0

    @property
    def corrodes_how(self) -> str:
        """Return the words that end "The steel is taken to corrode", such as `uniformly`."""
        return "as its model says"

    @property
    def has_section_loss(self) -> bool:
        """Return whether the structure's keys give a loss of steel that was measured today."""
        return False

    def head_start(self, values: Values) -> Value:
        """Return how much nearer to the surface than the bars the outermost steel lies, in mm."""
        return 0.0

    def lost_share(self, state: State) -> Value:
        """Return the mean share of the steel's area that is gone after `state.years`."""
        raise InputError(f"the kind '{self.kind}' has no method lost_share(state)")

    def steel_left(self, state: State) -> list[Value]:
        """Return a few measures of what corrosion has left of the steel, for a fit to go by."""
        return [1 - self.lost_share(state)]

    def measured_steel(self, name: str | None) -> tuple[str, Callable[[State], Value]]:
        """Return in words the steel that a `measured_loss` names, and how to find its loss."""
        if name:
            raise InputError("the structure has one steel only; delete 'of'")
        return "the bars", self.lost_share

    def covers(self, values: Values) -> list[float]:
        """Return the cover in mm of each layer of bars, as far as the structure knows them."""
        return []

    def sizes(self, values: Values) -> Mapping[str, Value]:
        """Return the sizes that are held against the `ranges` of the models' tests."""
        return dict(self.resolved(values))

    def permanent_force(self, values: Values, loading: Loading) -> Value:
        """Return in N the sum of the permanent loads along the structure's `span_lengths`."""
        length = sum(self.span_lengths)
        return sum(it.size(values) * it.unit_load(length).force for it in loading.standing)

    def trial(self, loading: Loading) -> Loading:
        """Return the loading by a known load that is placed like this one, and says `where`."""
        return replace(loading.known, at_once=False)

    def settle(
        self, means: Values, deviations: Mapping[str, float], loading: Loading | None
    ) -> None:
        """Take note of the case's variables, and of any `loading` that a test may copy."""
        self._means, self._deviations = means, deviations

    def require_layout(self, loading: Loading) -> None:
        """Raise an `InputError` if the structure's own keys do not fit together."""

    def unused_loads(self, loading: Loading) -> list[str]:
        """Return its own keys for a rising load, if a loading takes their place in the verdict."""
        return []

    def require_loading(self, loading: Loading) -> None:
        """Raise an `InputError` for a loading that the structure cannot be analysed under."""
        if loading.positions:
            raise InputError("the load stands in one place, and so takes no positions")
