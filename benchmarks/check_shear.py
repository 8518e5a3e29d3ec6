"""The shear formulas against beams that failed in shear, with no fitting."""

import numpy as np
import pandas as pd

from reassess.mechanics.shear import DEEP, concrete_resistance, truss_resistance
from summary import scatter_of, store_model_error


def ratios(folder):
    """Test over model, for the beams without stirrups and for those with them."""
    plain, linked = (pd.read_csv(folder / f"shear-{n}-stirrups.csv") for n in ("without", "with"))

    def concrete(beams):
        return concrete_resistance(beams.fc_MPa, beams.b_mm, beams.d_mm, beams.As_mm2)

    force = linked.rho_w_percent / 100 * linked.b_mm * linked.fyw_MPa
    truss = truss_resistance(linked.fc_MPa, linked.b_mm, linked.d_mm, force)
    without = 1e3 * plain.V_kN / concrete(plain)
    return {
        "shear without stirrups": without[plain.d_mm < DEEP],
        "shear without stirrups in deep members": without[plain.d_mm >= DEEP],
        "shear with stirrups": 1e3 * linked.V_kN / np.maximum(truss, concrete(linked)),
    }


def measure(folder):
    """Bias and scatter, which become the default model uncertainties."""
    rows = []
    for model, ratio in ratios(folder).items():
        store_model_error(model, ratio, "beams")
        rows.append({"model": model, "beams": len(ratio)} | scatter_of(ratio))
    return [pd.DataFrame(rows)]
