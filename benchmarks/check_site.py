"""Calibration on real cores, and fits of real chloride profiles."""

import warnings

import numpy as np
import pandas as pd

import reassess as ra

CORES, DRAWS, INCH = 9, 200, 25.4


def coverage(folder):
    """Calibrate on a few cores of one study, and predict all its others."""
    table = pd.read_csv(folder / "pulse-velocity.csv")
    table = table[table["Specimen_Type"].str.contains("In-situ")].dropna(subset=["Vp", "fc_cyl"])
    rng, shares = np.random.default_rng(1), {}
    for study, own in table.groupby("Literature"):
        pairs, covered = own[["Vp", "fc_cyl"]].to_numpy(), []
        for _ in range(DRAWS * (len(pairs) >= CORES + 5)):
            known, (readings, strengths) = (
                part.T for part in np.split(rng.permutation(pairs), [CORES])
            )
            line = ra.calibrate(*known)
            low, high = (line.quantile(readings, p) for p in (0.05, 0.95))
            covered.append(np.mean((low <= strengths) & (strengths <= high)))
        shares |= {study: (len(pairs), 100 * np.mean(covered))} if covered else {}
    cores, share = np.array(list(shares.values())).T
    summary = {
        "studies": len(shares),
        "cores": cores.sum(),
        "cores within the 90% interval (%)": np.average(share, weights=cores),
    }
    return pd.DataFrame(
        [summary | {"lowest in a study (%)": share.min(), "highest in a study (%)": share.max()}]
    )


def profiles(folder):
    """Our coefficients beside the published ones, and the profiles that are refused."""
    cores = pd.read_csv(folder / "chloride-cores.csv")
    depths = pd.read_csv(folder / "chloride-depths.csv", index_col="Dkey")
    ratios, refused = [], []
    for _, core in cores.iterrows():
        along = depths.reindex([core["Dkey"]]).iloc[0].to_dict() | {"G": core["Cdepth"]}
        points = (
            pd.DataFrame({"x": along, "c": core[list(along)]})
            .apply(pd.to_numeric, errors="coerce")
            .dropna()
        )
        try:
            fit = ra.fit_profile(INCH * points["x"], points["c"], core["Age"])
        except ra.InputError:
            refused.append(str(core["GNumber"]))
        else:
            ratios.append(fit.diffusion / INCH**2 / pd.to_numeric(core["CalD"], errors="coerce"))
    known = pd.Series(ratios).dropna()
    summary = {
        "chloride profiles": len(cores),
        "fitted": len(ratios),
        "of those, with a published coefficient": len(known),
    }
    summary |= {
        "median ours / published": known.median(),
        "within a factor of 1.5 (%)": 100 * known.between(1 / 1.5, 1.5).mean(),
    }
    numbers = ", ".join(refused)
    return pd.DataFrame([summary]), f"The fit refused the cores that the source numbers {numbers}."


def measure(folder):
    """Both tables, and the list."""
    with warnings.catch_warnings(action="ignore"):
        return [coverage(folder), *profiles(folder)]
