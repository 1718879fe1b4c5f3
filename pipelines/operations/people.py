"""Who made a change, and when."""

import datetime as dt
import getpass


def local_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):  # A container's user may have no name.
        return "local"


def now() -> dt.datetime:
    """UTC, as the warehouse stores it."""
    return dt.datetime.now(dt.UTC).replace(tzinfo=None, microsecond=0)
