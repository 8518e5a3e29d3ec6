"""The `proof_load` block."""

from reassess.cases.fields import AnyQuantity, Block, Years


class ProofLoad(Block):
    """A load in the pattern and the unit of the imposed one, on top of the permanent loads."""

    load: AnyQuantity | None = None
    """Left out, only the least load that reaches the target is sought."""
    survived: Years = 0.0
    """The years of service so far, under the same imposed load."""
