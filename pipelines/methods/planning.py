"""How many wagons, or how long: GOST 34632-2020, 5.3."""

# Table 1: χ by the relative error ε, then by the confidence q.
CHI = {0.05: {0.9: 684, 0.95: 1052, 0.99: 2625}, 0.1: {0.9: 217, 0.95: 346, 0.99: 714}}


def least_sample(confidence: float) -> tuple[int, float]:
    """The wagons needed at ε = 0.10 in a test as long as the required period, and the tabulated confidence used."""
    tabulated = min((level for level in CHI[0.1] if level >= confidence), default=max(CHI[0.1]))
    return CHI[0.1][tabulated], tabulated
