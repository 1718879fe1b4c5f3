"""What the records hold that could be a crack, though no fit counts it as one."""

from collections import Counter
from dataclasses import dataclass

from pipelines.analyses.gamma.quarantine import quarantined_rows
from pipelines.analyses.selection import Selection, selecting
from pipelines.messages import Message
from pipelines.warehouse.session import Session


@dataclass(frozen=True)
class PossibleCracks:
    """`remedies` name them, and say what would settle them. `quarantined` counts such lines by part."""

    remedies: tuple[Message, ...]
    quarantined: Counter[str]


def possible_cracks(session: Session, selection: Selection) -> PossibleCracks:
    """Faults with no code of the catalogue, cracks that only other files have, and journal lines in quarantine."""
    remedies, quarantined = [], Counter[str]()
    with selecting(session, selection) as scope:
        if wordings := session.rows("parts/possible_cracks"):
            count = sum(wording["events"] for wording in wordings)
            remedies.append(Message("due.possible_cracks.unknown", count=count, **wordings[0]))
        if lacking := session.rows("parts/possible_cracks_unjournaled"):
            remedies.append(Message("due.possible_cracks.unjournaled", count=len(lacking), **lacking[0]))
        if scope.quarantined:
            with session.holding("quarantined_rows", quarantined_rows(session)):
                lines = session.frame("parts/possible_cracks_quarantined")
            quarantined.update(lines["part"])
            if count := lines.n_unique(["load_id", "line"]):
                remedies.append(Message("due.possible_cracks.quarantined", count=count))
    return PossibleCracks(tuple(remedies), quarantined)
