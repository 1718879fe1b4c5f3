"""The key that tells the owner's browser from every other visitor. It lies in the data folder, and in no backup."""

import html
import secrets
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path

from pipelines.warehouse.files import make_private_folder, write_private

PARAMETER = "key"
# A folder of its own, because on Windows only a folder can be made private.
_KEY, OPENER = Path("key", "key.txt"), Path("key", "open.html")


def read_key(home: Path) -> str:
    """The key, or an empty text while there is none."""
    try:
        return (home / _KEY).read_text(encoding="ascii", errors="ignore").strip()
    except FileNotFoundError:
        return ""


def issue_link(home: Path, address: str) -> str:
    """The address with the key. The key is made once, so a browser still holds it after a restart.

    The page `OPENER` leads to the link. A browser is started on that file, since other accounts can see its arguments.
    """
    make_private_folder((home / _KEY).parent)
    key = read_key(home) or secrets.token_hex(24)  # No punctuation, at which a terminal might end the link.
    link = f"{address}/?{PARAMETER}={key}"
    write_private(home / _KEY, key.encode())
    write_private(home / OPENER, f'<meta http-equiv="refresh" content="0; url={html.escape(link)}">'.encode())
    return link


def is_key(given: str, key: str) -> bool:
    return bool(key) and secrets.compare_digest(given.encode(), key.encode())


def cookie_name(key: str) -> str:
    """A name of the key's own. All ports of a host share their cookies, and each may serve another data folder."""
    return f"wagonlife-{sha256(key.encode()).hexdigest()[:8]}"


def holds_key(home: Path, cookies: Mapping[str, str]) -> bool:
    key = read_key(home)
    return is_key(cookies.get(cookie_name(key), ""), key)
