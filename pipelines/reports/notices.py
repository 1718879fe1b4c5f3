"""Which of an answer's notices stand beside it. A long list is not read, so the rest go under the method."""

from collections.abc import Iterable

from pipelines.messages import Message

MOST_NOTICES = 4
# By how their keys begin. These say that the answer itself may be wrong, or name wagons to act on.
_DECISIVE = (
    *("gamma.dangerous", "questions.", "review.not_counted", "intake.numbers_unused"),
    *("scope.quarantined", "scope.beyond_data", "scope.journal_ends", "scope.stray"),
    *("fit.unclassified", "schedule.stand_in", "schedule.nothing_covered", "compare.group_", "due.repair_unknown"),
)
# These describe how the answer was worked out, and would seldom change what is done with it.
_ABOUT_THE_METHOD = (
    *("scope.window", "scope.snapshots", "scope.dated_by", "scope.roughly_built", "scope.partly_registered"),
    *("scope.left_out.not_observed", "scope.left_out.no_longer", "due.by_", "due.forecast_too_narrow"),
    *("fit.service_share", "fit.passports_incomplete", "compare.allowance", "forecast.stated", "check_fit."),
)


def ranked(notices: Iterable[Message]) -> tuple[list[Message], list[Message]]:
    """Those to show, the most decisive first; and the rest."""

    def rank(notice: Message) -> int:
        return 0 if notice.key.startswith(_DECISIVE) else 2 if notice.key.startswith(_ABOUT_THE_METHOD) else 1

    ordered = sorted(dict.fromkeys(notices), key=rank)
    return ordered[:MOST_NOTICES], ordered[MOST_NOTICES:]
