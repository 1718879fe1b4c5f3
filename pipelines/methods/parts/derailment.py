"""The fault tree of a derailment (Mazhidov 2016, equations 2.7 and 2.8).

F = 1 − Π₁…₇(1 − Fᵢ) · Π₁₄…₁₆(1 − B·F_k), B = Π₈…₁₃Fᵢ · Π₁₇…₁₉F_j, where Fᵢ is the probability that event i happens.
"""

import math
from collections.abc import Mapping

EVENTS = range(1, 20)
SUFFICIENT, _ANY_OF = range(1, 8), range(14, 17)


def derailment_probability(probabilities: Mapping[int, float]) -> float:
    """An event with no probability counts as 0, which makes the result a lower bound."""
    chance = {event: probabilities.get(event, 0.0) for event in EVENTS}
    together = math.prod(chance[event] for event in EVENTS if event not in (*SUFFICIENT, *_ANY_OF))
    ways = [chance[event] for event in SUFFICIENT] + [together * chance[event] for event in _ANY_OF]
    return 1.0 if max(ways) == 1 else abs(math.expm1(sum(math.log1p(-way) for way in ways)))
