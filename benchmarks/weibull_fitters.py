"""Times one library's Weibull fit of simulated units, 1 % failed, in whole days. Imports and warm-up are untimed.

With `intervals`, half of the units enter late, and half of the failures are known only to lie within two years.
"""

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


def ours_within(days, failed, entry, sound):
    from pipelines.methods.lifedata import LifeData
    from pipelines.methods.parts.fit import fit_weibull

    fit = fit_weibull(LifeData.of(days, failed, time_enter=entry, time_sound=sound))
    return fit.scale, fit.shape


def surpyval_within(days, failed, entry, sound):
    from surpyval import Weibull

    marks = np.where(failed, np.where(sound < days, 2, 0), 1)
    return Weibull.fit(x=np.column_stack([sound, days]), c=marks, tl=entry).params


def lifelines_within(days, failed, entry, sound):
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit_interval_censoring(sound, np.where(failed, days, np.inf), entry=entry)
    return fit.lambda_, fit.rho_


WITHIN = {"ours": ours_within, "surpyval": surpyval_within, "lifelines": lifelines_within}


def main(name, data, units, repeats):
    random = np.random.RandomState(1)  # Its stream is the same in every NumPy release, so in both environments.
    age, entry, fitter = random.uniform(1, 4000, units), np.zeros(units), FITTERS[name]
    if data == "intervals":
        entry, fitter = np.floor(age * random.uniform(0, 0.5, units)) * random.randint(2, size=units), WITHIN[name]
    life = 23_000 * np.sqrt((entry / 23_000) ** 2 + random.exponential(size=units))
    days, failed = np.ceil(np.minimum(life, age)), life <= age
    is_hidden = failed & (data == "intervals") & (random.randint(2, size=units) == 1)
    sound = np.where(is_hidden, np.minimum(np.maximum((days - 1) // 730 * 730, entry + 1), days), days)
    days = np.where(sound < days, np.minimum(-(-days // 730) * 730, np.ceil(age)), days)
    given = (days, failed, entry, sound) if data == "intervals" else (days, failed)
    fitter(*(column[:2000] for column in given))
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        scale, shape = fitter(*given)
        seconds.append(time.perf_counter() - start)
    at_end, at_entry, when_sound = ((column / scale) ** shape for column in (days, entry, sound))
    is_within = sound < days
    likelihood = (at_entry - when_sound).sum() + np.log(-np.expm1(when_sound - at_end)[is_within]).sum()
    likelihood += np.log(shape / days * at_end)[failed & ~is_within].sum()
    print(json.dumps({"seconds": statistics.median(seconds), "log_likelihood": likelihood, "failed": failed.mean()}))


if __name__ == "__main__":
    main(*sys.argv[1:3], *map(int, sys.argv[3:]))
