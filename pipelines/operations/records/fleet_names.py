"""Which fleet a name means. A fleet's name is also that of its folder in the inbox, where Windows ignores case."""

import re
from typing import Any

from pipelines.errors import RefusalError
from pipelines.intake.spelling import tidy
from pipelines.warehouse.session import Session

DEFAULT_FLEET = "main"
_LONGEST_NAME = 100
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)


def as_file_name(name: str) -> str:
    """The nearest name that Windows allows and that a refresh does not take for a hidden file's."""
    allowed = re.sub(r'[\\/:*?"<>|\x00-\x1f]|^~(?=\$)', "_", name).strip(". ")[-_LONGEST_NAME:] or "_"
    return f"_{allowed}" if _DEVICE.match(allowed) else allowed


def fleets_called(session: Session, name: str) -> list[dict[str, Any]]:
    """The stored fleets, with or without wagons, that a name or a folder may mean."""
    fleets = session.rows("records/fleet_names")
    return [fleet for fleet in fleets if fleet["name"] == name] or [
        fleet
        for fleet in fleets
        if name.casefold() in (fleet["name"].casefold(), as_file_name(fleet["name"]).casefold())
    ]


def stored_fleet(session: Session, name: str) -> tuple[int, str]:
    """Its number and name."""
    found = fleets_called(session, tidy(name))
    if len(found) != 1:
        raise RefusalError("scope.no_such_fleet", name=name, fleets=session.table("fleets")["name"].to_list() or None)
    return found[0]["fleet_id"], found[0]["name"]


def check_new_name(name: str) -> None:
    if not 0 < len(name) <= _LONGEST_NAME:
        raise RefusalError("load.bad_fleet_name", limit=_LONGEST_NAME)
    if as_file_name(name) != name:
        raise RefusalError("load.no_folder_name", name=name, allowed=as_file_name(name))


def fleet_to_load(session: Session, name: str | None, origin: str) -> tuple[int, str]:
    """Its number and name, new or stored. A user's rows never go into an example, nor an example's into theirs."""
    fleets = session.rows("records/fleet_names")
    if name is None:
        own = [fleet for fleet in fleets if fleet["origin"] == "user" and fleet["has_wagons"]]
        if len(own) > 1:
            raise RefusalError("scope.which_fleet", fleets=[fleet["name"] for fleet in own])
        name = own[0]["name"] if own else DEFAULT_FLEET
    name = tidy(name)
    found = fleets_called(session, name)
    if not found:
        check_new_name(name)
        return max((fleet["fleet_id"] for fleet in fleets), default=0) + 1, name
    if len(found) > 1:
        raise RefusalError("scope.which_fleet", fleets=[fleet["name"] for fleet in found])
    if found[0]["origin"] != origin:
        raise RefusalError("load.fleet_is_example" if origin == "user" else "load.fleet_is_own", name=name)
    return found[0]["fleet_id"], found[0]["name"]
