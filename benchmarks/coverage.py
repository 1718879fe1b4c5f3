"""How often the 90 % likelihood-ratio bounds cover the truth, by simulation.

Each trial is the thesis's experiment: 3,963 units, shape 2.24, all watched for 22 months, with the scale set so that 5,
12 or 50 failures are expected. A trial with no maximum gives no bounds, and is counted apart.
"""

import sys

import numpy as np

from pipelines.errors import RefusalError
from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts.fit import fit_weibull
from pipelines.methods.parts.weibull import Weibull

UNITS, SHAPE, MONTHS = 3963, 2.24, 22
QUANTITIES = {
    "shape": lambda law: np.asarray(law.shape),
    "scale": lambda law: np.asarray(law.log_scale),
    "1 % life": lambda law: law.residual_life(0, 0.01),
    "survival at 22": lambda law: law.survival(MONTHS),
    "residual life": lambda law: law.residual_life(MONTHS, 0.01),
}


def coverage(failures, trials, seed=1):
    """The share of fitted trials whose bounds hold the true value, and the number of trials with no fit."""
    random = np.random.default_rng(seed)
    truth = Weibull.of(MONTHS / (-np.log1p(-failures / UNITS)) ** (1 / SHAPE), SHAPE)
    covered = []
    for _ in range(trials):
        lives = truth.scale * random.weibull(SHAPE, UNITS)
        try:
            fit = fit_weibull(LifeData.of(np.minimum(lives, MONTHS), lives <= MONTHS))
        except RefusalError:
            continue
        both = fit.region(0.9, sides=2)
        ends = {name: both.interval(quantity) for name, quantity in QUANTITIES.items()}
        least = fit.region(0.9, sides=1).interval(QUANTITIES["residual life"])[0]
        held = [low <= QUANTITIES[name](truth) <= high for name, (low, high) in ends.items()]
        covered.append([*held, least <= QUANTITIES["residual life"](truth)])
    return dict(zip([*QUANTITIES, "its one-sided bound"], np.mean(covered, axis=0), strict=True)), trials - len(covered)


if __name__ == "__main__":
    for expected in (5, 12, 50):
        shares, unfitted = coverage(expected, int(sys.argv[1]) if sys.argv[1:] else 4000)
        print(expected, "failures:", *(f"{name} {share:.1%};" for name, share in shares.items()), "no fit:", unfitted)
