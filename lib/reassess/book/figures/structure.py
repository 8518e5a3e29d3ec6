"""The drawing of any case's structure."""

from matplotlib.figure import Figure

from reassess.book.figures import beam, bridge, composite, frame, slab
from reassess.cases.reader import AnyCase
from reassess.cases.structures.composite_beam import CompositeCase
from reassess.cases.structures.few_runs import BridgeCase
from reassess.cases.structures.rc_beam import BeamCase
from reassess.cases.structures.rc_frame import FrameCase
from reassess.cases.structures.slab import SlabCase


def drawing_of(case: AnyCase) -> tuple[Figure, str] | None:
    """With its caption. A model of one's own has none."""
    caption = "The beam at the means of its variables. F is the whole imposed load."
    if isinstance(case, BeamCase | CompositeCase):
        case = case.model_copy(update={"structure": case.in_service})
        caption += " It is drawn in one of its arrangements." * case.structure.pattern.moves
        if case.loads and case.loads.traffic:
            caption = caption.replace("the whole imposed load", "the weight of one vehicle")
    if isinstance(case, BeamCase):
        return beam.drawing(case), caption
    if isinstance(case, CompositeCase):
        return composite.drawing(case), caption
    if isinstance(case, BridgeCase) and case.structure and case.loads:
        means = case.values_with({})
        patches = case.in_service.structure(means).geometry.rising
        caption = "The deck, with its load where that is worst at the means of its variables."
        return bridge.loaded(case.structure, patches), caption
    if isinstance(case, SlabCase):
        return slab.drawing(case), "The strip at the means of its variables."
    if isinstance(case, FrameCase):
        caption = (
            "The frame as drawn, at its capacity in bending. Dots are plastic hinges; the red "
            "member gives out."
        )
        return frame.drawing(case, case.analyse()), caption
    return None
