"""Sparse polynomial chaos beside OpenTURNS and chaospy, from the same runs of the bridge."""

import warnings

import chaospy
import numpy as np
import openturns as ot
import pandas as pd

import reassess as ra
from reassess.book.layout import case_folder
from summary import fastest_peer, seconds

DESIGNS, DEGREE = 10, 5


def openturns_fit(inputs, design, response):
    """Least-angle selection with the corrected leave-one-out error, on Hermite polynomials."""
    marginals = [
        ot.LogNormal(m.log_mean, m.log_sd)
        if isinstance(m, ra.Lognormal)
        else ot.Normal(m.mean, m.sd)
        for m in inputs.marginals.values()
    ]
    basis = ot.OrthogonalProductPolynomialFactory([ot.HermiteFactory()] * len(inputs))
    terms = ot.FixedStrategy(
        basis, basis.getEnumerateFunction().getBasisSizeFromTotalDegree(DEGREE)
    )
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    arguments = design.to_numpy(), response[:, None], ot.JointDistribution(marginals), terms
    algorithm = ot.FunctionalChaosAlgorithm(*arguments, ot.LeastSquaresStrategy(selection))
    algorithm.run()
    return algorithm.getResult().getMetaModel()


def fitting(case, runs, check):
    """The median error on other runs, and the mean time, over several designs."""
    truth, rows = case.resistance(**check), []
    for seed in range(DESIGNS):
        design = ra.latin_hypercube(case.inputs, runs, seed=seed)
        given = case.inputs, design, case.resistance(**design)
        ours, theirs = (
            ra.fit_pce(*given)(**check),
            np.ravel(openturns_fit(*given)(check.to_numpy())),
        )
        errors = [100 * np.mean((found - truth) ** 2) / truth.var() for found in (ours, theirs)]
        times = [
            1e3 * seconds(lambda fit=fit, given=given: fit(*given), 0.1)
            for fit in (ra.fit_pce, openturns_fit)
        ]
        rows.append(errors + times)
    errors, times = np.median(rows, axis=0)[:2], np.mean(rows, axis=0)[2:]
    return runs, *errors, *times


def evaluating(case):
    """A million points. chaospy gets our terms, and our transformation to its germs."""
    design, samples = case.design(), case.inputs.sample(10**6, seed=1)
    given = case.inputs, design, case.resistance(**design)
    pce, meta, points = ra.fit_pce(*given), openturns_fit(*given), ot.Sample(samples.to_numpy())
    germs, hermite = (
        case.inputs.to_standard(samples),
        chaospy.expansion.hermite(DEGREE, normed=True),
    )
    symbols = chaospy.variable(len(case.inputs))
    terms = [
        chaospy.prod([hermite[d](q) for d, q in zip(row, symbols, strict=True)])
        for row in pce.degrees
    ]
    polynomial = chaospy.sum(chaospy.polynomial(terms) * pce.coefficients)
    np.testing.assert_allclose(polynomial(*germs), pce(**samples))
    tasks = {
        "reassess": lambda: pce(**samples),
        "OpenTURNS": lambda: meta(points),
        "chaospy": lambda: polynomial(*case.inputs.to_standard(samples)),
    }
    rows = [(name, 1e3 * seconds(task)) for name, task in tasks.items()]
    return pd.DataFrame(rows, columns=["program", "time (ms)"])


def measure():
    """Both tables."""
    case = ra.load_case(case_folder("bridge"))
    check = case.inputs.sample(2000, seed=99)
    columns = [
        "runs",
        "our error (%)",
        "OpenTURNS's (%)",
        "our time (ms)",
        "OpenTURNS's (ms)",
    ]
    with warnings.catch_warnings(action="ignore"):
        fits, values = [fitting(case, runs, check) for runs in (30, 100)], evaluating(case)
    runs, *_, ours, theirs = min(fits, key=lambda it: it[-1] / it[-2])
    ratios = [
        (
            f"fitting a polynomial chaos, where we gain least ({runs} runs)",
            "OpenTURNS",
            theirs / ours,
        ),
        ("evaluating it a million times", *fastest_peer(values)),
    ]
    return ratios, [pd.DataFrame(fits, columns=columns), "A million evaluations take:", values]
