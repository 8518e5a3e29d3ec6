"""The `code_check` block: the partial factors, and the combinations of EN 1990."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np

from reassess.actions.moments import PartialFactor
from reassess.files import units
from reassess.schema.block import Block
from reassess.schema.fields import Fraction, fixed
from reassess.types import Array

#: The factor on each kind of load while another one leads; a road's is that on its axles.
PSI_0 = {"imposed": 0.7, "storage": 1.0, "snow": 0.5, "traffic": 0.75}
#: For overturning, the factors on the permanent loads that tip a beam and that hold it (EQU).
TIPPING, HOLDING = 1.1, 0.9


class CodeFactors(Block):
    """These factors serve the code's check alone. Give those that your national annex changes."""

    combination: Literal["6.10", "6.10a/b"] = "6.10"
    """The expression of EN 1990 that combines the loads. Of 6.10a and 6.10b, the worse counts."""
    gamma_g: PartialFactor = 1.35
    """The partial factor of permanent loads that do harm. Where they help, it is 1."""
    gamma_q: PartialFactor = 1.5
    """The partial factor of imposed loads and snow."""
    gamma_traffic: PartialFactor = 1.35
    """The partial factor of road traffic."""
    xi: Fraction = 0.85
    """The permanent loads' reduction factor in 6.10b."""
    psi_0: Fraction | None = None
    """The combination factor of every variable load. By default it is 0.7 for floors, 1 for
    storage, 0.5 for snow and 0.75 for traffic."""
    gamma_c: PartialFactor = 1.5
    """The partial factor of concrete."""
    alpha_cc: Annotated[float, fixed(units.NUMBER, 0.5, 1)] = 1.0
    """The factor on the concrete's strength for lasting loads, in reinforced concrete."""
    gamma_s: PartialFactor = 1.15
    """The partial factor of bars and stirrups."""
    gamma_m: PartialFactor = 1.0
    """The partial factor of structural steel."""
    gamma_v: PartialFactor = 1.25
    """The partial factor of studs."""

    def combined(self, permanent: Array, variable: Sequence[tuple[str, Array]]) -> Array:
        """Return the design value of an effect, which is positive where it does harm.

        `variable` has each variable load's category and its characteristic effect.
        """
        together, leading = self.variable_effects(variable)

        def lasting(reduction: float) -> Array:
            return np.where(permanent > 0, reduction * self.gamma_g, 1.0) * permanent

        if self.combination == "6.10":
            return lasting(1) + leading
        return np.maximum(lasting(1) + together, lasting(self.xi) + leading)

    def variable_effects(self, variable: Sequence[tuple[str, Array]]) -> tuple[Array, Array]:
        """Return the variable loads' design effect with none of them leading, and with the worst.

        A load that helps is absent.
        """
        whole, psi = [], []
        for category, effect in variable:
            gamma = self.gamma_traffic if category == "traffic" else self.gamma_q
            whole.append(gamma * np.maximum(effect, 0))
            psi.append(PSI_0[category] if self.psi_0 is None else self.psi_0)
        shares = np.array(psi)[:, None]
        together = (shares * whole).sum(axis=0)
        return together, together + ((1 - shares) * whole).max(axis=0)
