"""The weekly refresh: load what has arrived in the inbox, one subfolder a fleet. A fleet's files keep their order."""

import datetime as dt
import shutil
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

from pipelines.analyses.records.history import Load
from pipelines.analyses.records.last_refresh import LastRefresh, Problem
from pipelines.errors import RefusalError, explain
from pipelines.intake.containers.folders import printable
from pipelines.intake.entries import Source, is_report
from pipelines.intake.kinds import WAGONS
from pipelines.messages import LANGUAGES, Language, Message
from pipelines.operations.people import now
from pipelines.operations.records.arrivals import Arrival, Places, arrivals
from pipelines.operations.records.fleet_names import fleet_to_load
from pipelines.operations.records.loading import load_files, opened, reading_or_empty
from pipelines.operations.records.refresh_status import keep_status
from pipelines.progress import Progress, silent
from pipelines.warehouse.files import PRIVATE_FILE, free_name, make_private_folder
from pipelines.warehouse.locks import locked
from pipelines.warehouse.store import Warehouse

INBOX, ORIGINALS, REFUSED, LOG = "inbox", "originals", "refused", "refresh.log"


@dataclass
class Refresh:
    """`refused` and `waiting` give each file's reason. `failure` is what stopped the run: no fault of any one file.

    `stuck` are the reasons for waiting that someone must look into.
    """

    finished_at: dt.datetime
    loads: list[Load] = field(default_factory=list)
    refused: list[tuple[str, Problem]] = field(default_factory=list)
    waiting: dict[str, Message] = field(default_factory=dict)
    stuck: list[Problem] = field(default_factory=list)
    failure: Message | None = None

    @property
    def skipped(self) -> list[str]:
        return list(self.waiting)

    @property
    def harmless_waits(self) -> list[Message]:
        stuck = [problem.cause for problem in self.stuck]
        return [reason for reason in self.waiting.values() if reason not in stuck]

    @property
    def status(self) -> LastRefresh:
        failures = [Problem(self.failure)] if self.failure else []
        return LastRefresh(self.finished_at, (*(problem for _, problem in self.refused), *self.stuck, *failures))

    @property
    def problems(self) -> list[Message]:
        return [problem.cause for problem in self.status.problems]


def refresh(
    warehouse: Warehouse, inbox: Path | None, user: str, language: Language, progress: Progress = silent
) -> Refresh:
    """Each file is its own load, but a fleet's text reports are one.

    A loaded file moves to `originals`, a refused one to `refused` with its reason. Any other stays, and so do the
    later files of its fleet.
    """
    warehouse.require_right()
    run = Refresh(now())
    with ExitStack() as held:
        try:
            held.enter_context(no_other_refresh(warehouse.home))
            warehouse.finish_restore()
            if inbox is None:
                inbox = warehouse.home / INBOX
                make_private_folder(inbox)
            if not inbox.is_dir():
                raise RefusalError("load.no_inbox", path=str(inbox))
            _Round(warehouse, Places(warehouse.home), user, progress, run).take_all(inbox)
        except (RefusalError, OSError) as error:
            run.failure = explain(error)
        run.finished_at = now()
        try:
            _log(warehouse.home, run, language)
        except OSError as error:
            run.failure = run.failure or explain(error)
    return run


def no_other_refresh(home: Path) -> AbstractContextManager[None]:
    """To be taken before the warehouse's own lock."""
    return locked(home / "refresh.lock", "store.refresh_busy")


@dataclass
class _Round:
    """`holders` are the files that stay, for which the later ones of their fleets wait."""

    warehouse: Warehouse
    places: Places
    user: str
    progress: Progress
    run: Refresh
    holders: list[Arrival] = field(default_factory=list)

    def take_all(self, inbox: Path) -> None:
        was_open, ready = set(self.places.known), []
        for one in arrivals(inbox, self.places):
            if one.is_draft:
                self.run.waiting[one.name] = Message("load.log.skipped", file=one.name)
            elif one.is_open and one.name in was_open:
                self._hold(one, Message("load.log.still_open", file=one.name), is_stuck=True)
            elif one.is_open:
                self._hold(one, Message("load.log.skipped", file=one.name), is_stuck=False)
            elif error := one.error or _error_in_reading(one.path):
                self._hold(one, Message("load.log.stays", file=one.name, cause=explain(error)), is_stuck=True)
            else:
                ready.append(one)
        groups: dict[Path | str | None, list[Arrival]] = {}
        for one in sorted(ready, key=lambda one: not self._is_register(one)):
            groups.setdefault(one.folder if is_report(one.path) else one.path, []).append(one)
        for group in groups.values():
            if free := [one for one in group if not self._is_held_back(one)]:
                self._take(free)

    def _hold(self, one: Arrival, reason: Message, *, is_stuck: bool) -> None:
        self.holders.append(one)
        self.run.waiting[one.name] = reason
        if is_stuck:
            self.run.stuck.append(self._problem(one, reason))

    def _problem(self, one: Arrival, reason: Message) -> Problem:
        return Problem(reason, self._fleet(one) or None)

    def _is_held_back(self, one: Arrival) -> bool:
        for holder in self.holders:
            if holder.written_ns <= one.written_ns and self._fleet(holder) == self._fleet(one):
                self.run.waiting[one.name] = Message("load.log.behind", file=one.name, older=holder.name)
                return True
        return False

    def _fleet(self, one: Arrival) -> str:
        with suppress(RefusalError), reading_or_empty(self.warehouse) as session:
            return fleet_to_load(session, one.folder, "user")[1].casefold()
        return (one.folder or "").casefold()

    def _is_register(self, one: Arrival) -> bool:
        """Registers go first, so that journals are checked against them."""
        if not is_report(one.path):
            # Its own load will meet the same error, and report it.
            with suppress(Exception), opened(self.warehouse, [Source(one.path, one.name)], one.folder) as tables:
                return tables[0].layout.kind is WAGONS
        return False

    def _take(self, group: list[Arrival]) -> None:
        sources = [
            Source(one.path, printable(one.path.name), follows_earlier=True, written_at=one.written_at) for one in group
        ]
        refusal = None
        try:
            self.run.loads += load_files(self.warehouse, sources, group[0].folder, self.user, self.progress)
        except RefusalError as error:
            if error.message.key.startswith("store.") or error.message.key == "intake.bad_catalogue":
                raise  # No file can be loaded, and this one may be sound.
            refusal = error.message
        except Exception as error:  # A lack of memory, say: no fault of the file.
            for one in group:
                self._hold(one, Message("load.log.stays", file=one.name, cause=explain(error)), is_stuck=True)
            return
        for one in group:
            if one.has_changed():  # It grew after all. The next run adds the rest.
                self.places.keep(self.places.known | {one.name: one.written_ns})
                self._hold(one, Message("load.log.skipped", file=one.name), is_stuck=False)
            else:
                self._put_away(one, refusal)

    def _put_away(self, one: Arrival, refusal: Message | None) -> None:
        self.run.refused += [(one.name, self._problem(one, refusal))] if refusal else []
        self.places.forget(one.name)
        try:
            place = free_name(self.warehouse.home / (REFUSED if refusal else ORIGINALS) / one.relative)
            if refusal:
                text = "\n\n".join(refusal.text(language) for language in reversed(LANGUAGES)) + "\n"
                place.with_name(f"{place.name}.reason.txt").write_text(text, encoding="utf-8-sig", errors="replace")
            _move(one.path, place)
            for companion in one.companions:
                _move(companion, free_name(place.with_suffix(companion.suffix)))
        except OSError as error:  # The next run knows it by its bytes, and only moves it.
            reason = Message("load.log.not_moved", file=one.name, cause=explain(error))
            self.run.stuck.append(self._problem(one, reason))


def _move(path: Path, place: Path) -> None:
    """A file that may be read but not removed would otherwise leave one more copy each week."""
    try:
        shutil.move(path, place)
    except OSError:
        if path.exists():
            place.unlink(missing_ok=True)
        raise


def _error_in_reading(path: Path) -> OSError | None:
    try:
        if not path.is_fifo():  # Opening one would wait for ever. Its load refuses it.
            with path.open("rb") as stream:
                stream.read(1)
    except OSError as error:
        return error
    return None


def _log(home: Path, run: Refresh, language: Language) -> None:
    lines = [
        *(Message("load.log.loaded", **vars(load)) for load in run.loads),
        *(note for load in run.loads for note in (*load.notes, *load.warnings)),
        *run.harmless_waits,
        *(Message("load.log.problem", cause=problem) for problem in run.problems),
        Message("load.log.done", loaded=len(run.loads), refused=len(run.refused), skipped=len(run.waiting)),
    ]
    (home / LOG).touch(PRIVATE_FILE)
    with (home / LOG).open("a", encoding="utf-8", errors="replace") as log:
        log.writelines(f"{run.finished_at:%Y-%m-%dT%H:%M:%SZ} {line.text(language)}\n" for line in lines)
    keep_status(home, run.status)
