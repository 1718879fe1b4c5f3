"""Times one library's Weibull fit of simulated units, 1 % failed, in whole days. Imports and warm-up are untimed."""

import json
import statistics
import sys
import time

import numpy as np


def ours(days, failed, with_bounds=False):
    from pipelines.methods.lifedata import LifeData
    from pipelines.methods.parts.fit import fit_weibull

    fit = fit_weibull(LifeData.of(days, failed))
    if with_bounds:
        fit.region(0.9, sides=2).interval(lambda law: law.scale)
    return fit.scale, fit.shape


def by_surpyval(days, failed):
    from surpyval import Weibull

    return Weibull.fit(x=days, c=(~failed).astype(int)).params


def by_reliability(days, failed):
    from reliability.Fitters import Fit_Weibull_2P

    fit = Fit_Weibull_2P(days[failed], days[~failed], show_probability_plot=False, print_results=False)
    return fit.alpha, fit.beta


def by_lifelines(days, failed):
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit(days, failed)
    return fit.lambda_, fit.rho_


def by_scipy(days, failed):
    from scipy import stats

    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(days, ~failed), floc=0)
    return scale, shape


FITTERS = {
    "ours": ours,
    "ours_with_bounds": lambda days, failed: ours(days, failed, with_bounds=True),
    "surpyval": by_surpyval,
    "reliability": by_reliability,
    "lifelines": by_lifelines,
    "scipy": by_scipy,
}


def main(fitter, units, repeats):
    random = np.random.RandomState(1)  # Its stream is the same in every NumPy release, so in both environments.
    life, age = 23_000 * random.weibull(2, units), random.uniform(1, 4000, units)
    days, failed = np.ceil(np.minimum(life, age)), life <= age
    fitter(days[:2000], failed[:2000])
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        scale, shape = fitter(days, failed)
        seconds.append(time.perf_counter() - start)
    scaled = days / scale
    likelihood = np.log(shape / scale * scaled[failed] ** (shape - 1)).sum() - (scaled**shape).sum()
    print(json.dumps({"seconds": statistics.median(seconds), "log_likelihood": likelihood, "failed": failed.mean()}))


if __name__ == "__main__":
    main(FITTERS[sys.argv[1]], int(sys.argv[2]), int(sys.argv[3]))
