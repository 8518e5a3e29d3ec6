"""The figures of site tests, proof loads, the value of tests and remaining life."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reassess.evidence.chlorides import FittedProfile, RemainingLife
from reassess.evidence.site_tests import SiteResults
from reassess.files.units import Unit
from reassess.mechanics.chloride import content
from reassess.reliability.conditional import Outlook
from reassess.report import style
from reassess.schema.variables import Variable
from reassess.types import Array


@style.styled
def calibration(found: SiteResults) -> Figure:
    """Return a figure of the cores against their readings, and the fitted line with its band."""
    assert found.calibration is not None
    figure, (axes,) = style.panels(height=2.8)
    readings = found.calibration.readings
    x = np.linspace(readings.min(), readings.max(), 50)
    low, median, high = (found.calibration.quantile(x, p) for p in (0.05, 0.5, 0.95))
    axes.fill_between(x, low, high, color=style.SKY, alpha=0.3)
    axes.plot(x, median)
    axes.plot(readings, found.cores, "o", color=style.BLACK)
    axes.set(xlabel=found.reading_label, ylabel="strength (MPa)")
    return figure


@style.styled
def proof_loads(
    outlook: Outlook, capacities: Array, unit: Unit, target: float | None, needed: float
) -> Figure:
    """Return a figure of the index after a proof load, and of the risk in the test.

    The loads run up to the one that half the samples survive, or to `needed` if that is higher.
    """
    figure, (index, risk) = style.panels(2, height=2.8)
    order = np.argsort(capacities)
    half = np.searchsorted(np.cumsum(outlook.weights[order]), outlook.weights.sum() / 2)
    loads = np.linspace(0.02, 1, 50) * max(capacities[order][half], needed, 1e-9)
    index.plot(
        loads / unit.size,
        [outlook.proven(capacities, load).beta for load in loads],
        label="after the test",
    )
    risk.plot(loads / unit.size, [100 * outlook.test_risk(capacities, load) for load in loads])
    style.target_line(index, target)
    index.set(xlabel=f"proof load ({unit.label or '-'})", ylabel="reliability index β")
    risk.set(xlabel=index.get_xlabel(), ylabel="risk of failure in the test (%)")
    index.legend()
    return figure


@style.styled
def gains(table: pd.DataFrame) -> Figure:
    """Return a figure of each candidate's gain against its number of tests."""
    figure, (axes,) = style.panels(height=2.8)
    for name, own in table.groupby("candidate", sort=False):
        axes.plot(own["count"], own["gain"], "-o", markersize=3 if len(own) > 1 else 7, label=name)
    axes.axhline(0, color=style.BLACK, linewidth=1)
    axes.set(xlabel="number of tests", ylabel="expected gain (the case's currency)")
    axes.legend()
    return figure


@style.styled
def profile(measured: FittedProfile, life: RemainingLife, critical: Variable) -> Figure:
    """Return a figure of the measured chloride contents, their fit, and the critical content."""
    figure, (axes,) = style.panels(height=2.6)
    depths, contents, fit = measured
    unit, x = critical.unit, np.linspace(fit.convection, depths.max(), 100)
    fitted = content(x - fit.convection, life.age, fit.surface, fit.diffusion, life.initial_content)
    axes.plot(x, fitted / unit.size, label="fit")
    axes.plot(depths, contents / unit.size, "o", color=style.BLACK, label="profile")
    axes.axhline(critical.marginal.mean / unit.size, color=style.RED, ls="--", label="critical")
    axes.set(xlabel="depth (mm)", ylabel=f"chloride ({unit.label or '-'})")
    axes.legend()
    return figure


@style.styled
def lives(life: pd.DataFrame, target: float) -> Figure:
    """Return a figure of the annual and the cumulative index over the years."""
    figure, panels = style.panels(2, height=2.8, sharey=True)
    for axes, column in zip(panels, ("annual", "cumulative"), strict=True):
        axes.plot(life[column])
        axes.set(title=column, xlabel="years from now")
    style.target_line(panels[0], target)
    panels[0].set_ylabel("reliability index β")
    panels[0].legend()
    return figure
