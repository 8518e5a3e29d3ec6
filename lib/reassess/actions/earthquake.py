"""The earthquake as a frame's variable load."""

from collections.abc import Mapping

from reassess.actions.action import Action, Loading, Size
from reassess.schema.block import Input
from reassess.schema.variables import Variable


class Earthquake(Action):
    """An earthquake rises as a multiple of the site's, whose acceleration on rock is `ag` g."""

    ag: Input

    def size(self, loading: Loading, variables: Mapping[str, Variable]) -> Size:
        ag = variables[self.ag].marginal.mean if isinstance(self.ag, str) else self.ag
        return Size("the earthquake's $a_g$", "mean" * isinstance(self.ag, str), ag, "g")
