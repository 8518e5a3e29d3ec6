"""The `proof_load` block."""

from reassess.cases.fields import AnyQuantity, Block, Years


class ProofLoad(Block):
    """A load in the pattern and the unit of the imposed one, on top of the permanent loads."""

    load: AnyQuantity | None = None
    """A test that is planned. The least one that reaches the target is sought in any case."""
    carried: AnyQuantity | None = None
    """A load that the structure, as it is today, was seen to carry."""
    survived: Years = 0.0
    """The years of service so far. They count only if the imposed load really came."""
