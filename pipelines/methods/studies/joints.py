"""Insulating rail joints: the probability of lasting 200 million gross tonnes (VNIIZhT's certification
method, 2002).
"""

from scipy import special

GOAL_TONNES, COUNTED_FROM_TONNES, MOST_OBJECTS, REQUIRED = 200, 100, 16, 0.95


def method_probability(tested: int, failed: int) -> float:
    """The method's own formula, which approximates `exact_probability`."""
    if not failed:
        return float(0.5 ** (1 / tested))
    i, z = 2 * tested - failed, 2 * (failed + 1) * (1 - 1 / (9 * (failed + 1))) ** 3
    return max(0.0, 1 - 2 * z / (2 * i + z - (2 * (failed**2 + 2 * failed) + failed * z - z**2) / (6 * i)))


def exact_probability(tested: int, failed: int) -> float:
    """The binomial lower bound at confidence 0.5: the median of Beta(n − r, r + 1)."""
    return 0.0 if failed == tested else float(special.betaincinv(tested - failed, failed + 1, 0.5))
