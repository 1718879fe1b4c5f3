"""p = 1 / (1 + exp(−a − b·(t − 26))): the chance of an uncoupling for a thin flange, where the thinnest is t mm."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pipelines.methods.lifedata import Floats
from pipelines.methods.parts.compare import Flags

# Inspectors stop a wagon at about 25 mm. Thinner or much thicker than this, a millimetre no longer changes the chance.
_THINNEST_MM, _MIDDLE_MM, _THICKEST_MM = 24, 26, 28
# With fewer uncouplings, chance alone would put the sum of the chances out by more than a fifth.
LEAST_UNCOUPLINGS = 25
# Newton's method settles in under ten steps, unless the thin and the thick flanges never overlap.
_MOST_STEPS, _SETTLED = 30, 1e-8


@dataclass(frozen=True)
class FlangeLaw:
    """`level` is a, the log odds at 26 mm, and `slope` is b, their change with each millimetre."""

    level: float
    slope: float

    def chance(self, flange_mm: Floats) -> Floats:
        return np.asarray(special.expit(self.level + self.slope * _from_the_middle(flange_mm)))


def _from_the_middle(flange_mm: Floats) -> Floats:
    return np.asarray(np.clip(flange_mm, _THINNEST_MM, _THICKEST_MM) - _MIDDLE_MM)


def fit_flange_law(flange_mm: Floats, is_uncoupled: Flags) -> FlangeLaw | None:
    """By maximum likelihood. None with too little history, or if thin flanges were not uncoupled more often."""
    if min(is_uncoupled.sum(), (~is_uncoupled).sum()) < LEAST_UNCOUPLINGS or not np.ptp(_from_the_middle(flange_mm)):
        return None
    terms = np.column_stack([np.ones(flange_mm.size), _from_the_middle(flange_mm)])
    found = np.array([special.logit(is_uncoupled.mean()), 0])
    for _ in range(_MOST_STEPS):
        chance = special.expit(terms @ found)
        information = (terms.T * chance * (1 - chance)) @ terms
        step = np.linalg.lstsq(information, terms.T @ (is_uncoupled - chance), rcond=None)[0]
        found += step / max(1, np.abs(step).max())  # A full step from far away can overshoot.
        if np.abs(step).max() < _SETTLED:
            return FlangeLaw(float(found[0]), float(found[1])) if found[1] < 0 else None
    return None
