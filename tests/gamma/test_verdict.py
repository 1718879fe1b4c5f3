import itertools
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from pipelines.methods.gamma.verdict import OpenGroup, Standing, decide


def by_sorting(wagons, rank):
    """The order of verdicts, read off two sorted blocks."""
    each = range(len(wagons[0].is_short))
    if any(sum(wagon.is_failed and wagon.is_short[index] for wagon in wagons) > len(wagons) - rank for index in each):
        return "does_not_conform"
    if any(wagon.is_running and any(wagon.is_short) for wagon in wagons):
        return "in_progress"
    rows = [sorted((wagon.is_failed, wagon.is_short[index]) for wagon in wagons)[rank - 1] for index in each]
    return "does_not_conform" if any(is_short for _, is_short in rows) else "conforms"


@st.composite
def small_tests(draw):
    shorts = st.tuples(*[st.sampled_from([False, False, True])] * draw(st.integers(1, 2)))
    outcomes = st.sampled_from([(False, False), (False, False), (True, False), (False, True)])
    standing = st.builds(lambda outcome, is_short: Standing(*outcome, is_short), outcomes, shorts)
    options = st.lists(st.builds(Standing, st.just(True), st.just(False), shorts), max_size=2, unique=True)
    wagons = draw(st.lists(st.tuples(standing, st.one_of(st.just([]), options)), min_size=1, max_size=7))
    return wagons, draw(st.integers(1, len(wagons)))


@settings(max_examples=500)
@given(small_tests())
def test_needs_review_exactly_when_some_decision_changes_the_verdict(test):
    wagons, rank = test
    verdicts = {by_sorting(choice, rank) for choice in itertools.product(*([now, *options] for now, options in wagons))}
    groups = [
        OpenGroup(now, options, count)
        for (now, options), count in Counter((now, tuple(options)) for now, options in wagons if options).items()
    ]
    assert decide(Counter(now for now, _ in wagons), [rank] * len(wagons[0][0].is_short), groups) == (
        verdicts.pop() if len(verdicts) == 1 else "needs_review"
    )
