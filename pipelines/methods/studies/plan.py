"""How many wagons, or how long: GOST 34632-2020, 5.3, and its first draft, 5.4.

The total operating time is the required life times a tabulated number, and equals wagons × duration × daily run.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

# The draft's table Б.1, by the relative error ε and then the confidence q: (more is better, less is better). No formula
# gives all of it. Where it prints ">500", the first value is the standard's, and the second is the least d with
# 2d / χ²_q(2d) ≥ 1 − ε.
FAILURES = {
    0.05: {0.8: (331, 251), 0.9: (684, 601), 0.95: (1052, 998), 0.99: (2625, 2010)},
    0.1: {0.8: (88, 57), 0.9: (217, 139), 0.95: (346, 231), 0.99: (714, 468)},
    0.15: {0.8: (56, 21), 0.9: (114, 55), 0.95: (170, 94), 0.99: (358, 191)},
    0.2: {0.8: (29, 10), 0.9: (59, 28), 0.95: (116, 48), 0.99: (232, 98)},
}
# The standard's table 1 is the part of it with ε ≤ 0.10 and q ≥ 0.90.
CHI = {error: {q: pair[0] for q, pair in FAILURES[error].items() if q >= 0.9} for error in (0.05, 0.1)}


def least_sample(confidence: float) -> tuple[int, float]:
    """The wagons needed at ε = 0.10 in a test as long as the required period, and the tabulated confidence used."""
    tabulated = min((level for level in CHI[0.1] if level >= confidence), default=max(CHI[0.1]))
    return CHI[0.1][tabulated], tabulated


@dataclass(frozen=True)
class Size:
    """`run` is each wagon's operating time in the test, in the unit of `required`."""

    required: float
    wagons: int
    run: float
    total_time: float


def solve(
    factor: int, required: Fraction | None, wagons: int | None, run: Fraction | None, *, lasts_a_period: bool
) -> Size:
    """The third of `required`, `wagons` and `run` from the other two, exactly.

    With `lasts_a_period`, the standard's rule, each wagon runs at least the required period.
    """
    if wagons is None:
        assert required is not None and run is not None  # noqa: PT018
        wagons = math.ceil(factor * required / run)
    elif run is None:
        assert required is not None
        run = max(factor * required / wagons, required if lasts_a_period else Fraction(0))
    else:
        required = min(wagons * run / factor, run) if lasts_a_period else wagons * run / factor
    return Size(float(required), wagons, float(run), float(factor * required))
