"""The model of pitting against corroded bars, with no fitting."""

import numpy as np
import pandas as pd

from model_error import plot
from reassess.mechanics.corrosion import MEAN_PIT, force_left, pit_factor
from summary import save_figure

ALIKE = ["series", "grade", "surface", "diameter_mm"]


def measure(folder):
    """The yield force, as a share of that of like uncorroded bars, by the loss of mass."""
    bars = pd.read_csv(folder / "corroded-bars.csv")
    sound = bars[bars.corrosion == "none"].groupby(ALIKE).Fy_kN.mean().rename("sound")
    bars = bars[bars.corrosion != "none"].join(sound, on=ALIKE).dropna(subset="sound")
    loss = bars.mass_loss_percent / 100
    factor = pit_factor(MEAN_PIT, bars.diameter_mm, bars.gauge_length_mm.fillna(200), 1)
    models = {"uniform": bars.sound * (1 - loss), "pitting": bars.sound * force_left(loss, factor)}
    classes = pd.cut(
        100 * loss,
        [-1, 5, 10, 20, 30, 100],
        labels=["0 to 5", "5 to 10", "10 to 20", "20 to 30", "over 30"],
    )
    table = {"bars": loss.groupby(classes, observed=True).size()}
    for name, force in models.items():
        table[f"median test / model, {name}"] = (
            (bars.Fy_kN / force).groupby(classes, observed=True).median()
        )
    trends = [
        f"{(bars.Fy_kN / force).corr(loss, method='spearman'):.2f} for {name}"
        for name, force in models.items()
    ]
    frames = {
        n: pd.DataFrame({"test": bars.Fy_kN, "model": np.maximum(x, 1)}) for n, x in models.items()
    }
    save_figure("bars", plot(frames, "kN"))
    return [
        pd.DataFrame(table).rename_axis("loss of mass (%)"),
        f"The rank correlation of test / model with the loss is {' and '.join(trends)} corrosion.",
    ]
