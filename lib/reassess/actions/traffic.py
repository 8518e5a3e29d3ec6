"""The `loads.traffic` block."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from reassess.actions.action import Action, Imposed, Loading, Priors, Size
from reassess.actions.span_loads import SpanLoads, misplaced_axles
from reassess.actions.traffic_models import (
    MODELS,
    TrafficModel,
    lanes_of,
    largest_traffic,
    traffic_model,
)
from reassess.errors import InputError
from reassess.files import units
from reassess.markup import listing
from reassess.mechanics.beam.moving import Pattern, Train
from reassess.mechanics.deck.lanes import Road
from reassess.schema.block import Block, Input, Oddities, resolve
from reassess.schema.fields import Multiplier, Position, fixed, uncertain
from reassess.schema.variables import Variable
from reassess.types import Value, Values

#: The variables that load model 1 adds to its case.
TRAFFIC, LASTING = "traffic_load", "traffic_factor"
OWN_TRACK = 1800.0


class LoadedAxle(Block):
    """A loaded axle is one axle of a lorry."""

    at: Position
    """The axle's distance behind the first axle."""
    load: Annotated[float, fixed(units.FORCE, 100, 1e7)]
    """The load on both wheels of the axle, standing still."""


class Traffic(Action):
    """Road traffic stands wherever it does most harm. The imposed load is a multiple of it."""

    model: str | None = None
    """The traffic model: `LM1`, `HL-93`, `AASHTO truck` or `AASHTO tandem`."""
    axles: Annotated[list[LoadedAxle], Field(max_length=30)] = []
    """The axles of your own vehicle, in place of a `model`. One vehicle stands in each lane."""
    lane_load: Annotated[float, fixed(units.LINE_FORCE, 0, 1000)] = 0.0
    """The line load that comes with your own vehicle in each lane."""
    lanes: Annotated[list[Annotated[float, fixed(units.NUMBER, 0, 2)]], Field(max_length=20)] = []
    """The share of each lane that a beam carries, in any order, as in `[0.6, 0.2]`. Leave out
    any factor for the number of loaded lanes, which the model has."""
    carriageway: Annotated[float, fixed(units.LENGTH, 2500, 60_000)] | None = None
    """The width between the kerbs, all of which the structure carries; in place of `lanes`."""
    kerb: Position | None = None
    """On a deck, the carriageway's distance from the edge; in the middle if left out."""
    adjustment: Annotated[float, fixed(units.NUMBER, 0.05, 5)] = 1.0
    """A factor on all the model's loads, such as a national annex gives."""
    dynamic_factor: Annotated[float, fixed(units.NUMBER, 1, 3)] | None = None
    """The dynamic factor on the axle loads. By default it is 1 for LM1, whose loads include it, and
    1.33 for AASHTO's models."""
    maximum: Multiplier | None = None
    """The largest multiple of the traffic loads in the period. Only LM1 has a default."""
    lasting_factor: Multiplier | None = None
    """With your own `maximum`, a factor on the traffic that is the same in all years."""
    usual: Annotated[float | str, uncertain(units.NUMBER, 0, 5)] | None = None
    """The multiple of the traffic loads on any day, where there is a `second` load."""

    shown_in = ""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.model is None) != bool(self.axles) or (self.model and self.lane_load):
            raise InputError("give either a model, or axles and perhaps a lane_load")
        if self.maximum is None and (self.named_model is not MODELS["LM1"] or self.lasting_factor):
            raise InputError(
                "give the `maximum`: the largest multiple of these loads in the period, as a "
                "variable, or as 1 for a vehicle that was weighed"
            )
        if self.axles and self.dynamic_factor is None:
            raise InputError("give your vehicle's dynamic_factor, or 1 if it only crawls")
        if bool(self.lanes) == bool(self.carriageway) or (self.lanes and not any(self.lanes)):
            raise InputError(
                "say how much of the road the structure carries: either the `carriageway`, or its "
                "share of each of the `lanes`, such as [1] for one whole lane"
            )
        return self

    @property
    def named_model(self) -> TrafficModel:
        """Return the traffic model that `model` names, or one made of the case's own axles."""
        if self.model:
            return traffic_model(self.model)
        axles = sorted((axle.at, axle.load) for axle in self.axles)
        offsets, forces = zip(*((at - axles[0][0], load) for at, load in axles), strict=True)
        return TrafficModel((Train(offsets, forces, self.lane_load),), OWN_TRACK, 1.0, "the case")

    @property
    def category(self) -> str:
        return "traffic"

    @property
    def lasting(self) -> Input:
        return LASTING if self.maximum is None else self.lasting_factor or 1.0

    @property
    def on_axles(self) -> float:
        """Return the dynamic factor on the axle loads."""
        return self.dynamic_factor or self.named_model.dynamic_factor

    @property
    def weight(self) -> float:
        """Return the weight in N of one vehicle, which counts as 1 N in a `pattern`."""
        return self.adjustment * sum(self.named_model.vehicles[0].forces)

    @property
    def is_named(self) -> bool:
        return bool(self.model)

    def entry(self, *, leads: bool) -> Input | None:
        return self.maximum or TRAFFIC if leads else self.usual

    def oddities(self, means: Values) -> Oddities:
        return misplaced_axles([axle.at for axle in self.axles])

    def priors(
        self, period: float, means: Values, spans: Sequence[float], *, alone: bool
    ) -> Priors:
        if self.maximum is not None:
            return {}
        return dict(zip((TRAFFIC, LASTING), largest_traffic(period), strict=True))

    def per_unit(self, values: Values, length: float) -> Value:
        return self.weight * resolve(self.lasting, values)

    def known(self, loading: Loading) -> Loading:
        """Return the loading by the structure's own vehicle, which stands in the first lane."""
        rising, weights = Imposed(share=max(self.lanes, default=1.0)), loading.weights
        return replace(loading.own, rising=rising, standing=weights, weights=weights)

    def size(self, loading: Loading, variables: Mapping[str, Variable]) -> Size:
        return Size("the traffic of the case")

    def meanings(self) -> list[tuple[str, str, str]]:
        if not self.model:
            return []
        (offsets, forces, lane), *others = self.named_model.vehicles
        axles = (f"{f / 1e3:g} kN at {x / 1e3:g} m" for x, f in zip(offsets, forces, strict=True))
        what = f"in the first lane, {', '.join(axles)}, times {self.on_axles:g}; and {lane:g} kN/m"
        what += f"; or one of {len(others)} other vehicles" * bool(others)
        if factors := self.named_model.presence:
            what += f"; all times {listing(map(str, factors))} for 1 to {len(factors)} loaded lanes"
        return [(self.model, what, self.named_model.source)]

    def test_pattern(self, beam: SpanLoads) -> Pattern:
        """Return one of the model's vehicles, with a weight of 1 N."""
        offsets, forces, _ = self.named_model.vehicles[0]
        return Pattern(trains=(Train(offsets, tuple(f / sum(forces) for f in forces)),))

    def trains(self, *, over_piers: bool = False) -> list[Train]:
        """Return each vehicle of the first lane with its lane load, for 1 N of `weight`."""
        model = self.named_model
        scale = 1 / sum(model.vehicles[0].forces)
        return [
            Train(offsets, tuple(scale * self.on_axles * force for force in forces), scale * lane)
            for offsets, forces, lane in model.vehicles + model.over_piers * over_piers
        ]

    def pattern(self, beam: SpanLoads) -> Pattern:
        """Return a beam's share of all the lanes together, with their vehicles side by side."""
        if self.kerb is not None:
            raise InputError("a beam has no `kerb`; give its share of each of the `lanes`")
        model, lanes, verge = self.named_model, sorted(self.lanes, reverse=True), 0.0
        if self.carriageway:
            count, width = lanes_of(self.carriageway)
            lanes = [1.0] * count
            verge = model.verge * (self.carriageway - count * width) / sum(model.vehicles[0].forces)
        axles, spread = max(
            (lanes @ np.array(it)).tolist() for it in model.loaded_lanes(len(lanes))
        )
        trains = (
            Train(it.offsets, tuple(axles * force for force in it.forces), spread * it.lane + verge)
            for it in self.trains(over_piers=beam.has_piers)
        )
        return Pattern(trains=tuple(trains))

    def roads(self, width: float) -> list[Road]:
        """Return each way to load the lanes of a deck of this width in mm, for 1 N of `weight`."""
        if self.carriageway is None:
            raise InputError("a deck shares out the lanes by itself; give the `carriageway`")
        kerb = (width - self.carriageway) / 2 if self.kerb is None else self.kerb
        if not 0 <= kerb <= width - self.carriageway + 1e-6:
            raise InputError(f"the carriageway does not fit on a deck that is {width:g} mm wide")
        model, (count, each) = self.named_model, lanes_of(self.carriageway)
        verge = model.verge / sum(model.vehicles[0].forces)
        kerbs = kerb, kerb + self.carriageway
        alike = verge, model.track, abs(sum(kerbs) - width) < 1e-6
        return [Road(kerbs, each, it, *alike) for it in model.loaded_lanes(count)]
