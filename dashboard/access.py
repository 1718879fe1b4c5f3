"""Who the visitor is, and what they may do. `Warehouse.write` holds them to it."""

import ipaddress
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from pipelines.intake.definitions.settings import Access
from pipelines.operations.people import local_user

READ_ONLY_VARIABLE = "WAGONLIFE_READ_ONLY"
_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip", "via")


@dataclass(frozen=True)
class Visitor:
    name: str = ""
    may_read: bool = False
    may_write: bool = False
    is_signed_in: bool = False


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_local(access: Access, address: str | None, headers: Mapping[str, str]) -> bool:
    """Behind a proxy every request comes from loopback, so any sign of one, or of another host's name, denies it."""
    given = {name.lower(): value for name, value in headers.items()}
    try:
        urls = f"//{given.get('host', 'localhost')}", given.get("origin", "//localhost")
        names = [urlsplit(url).hostname for url in urls]
    except ValueError:
        return False
    is_shared = access.behind_proxy or access.sign_in_to_read or bool(os.environ.get(READ_ONLY_VARIABLE))
    return not is_shared and all(map(is_loopback, [address, *names])) and given.keys().isdisjoint(_PROXY_HEADERS)


def signed_in(access: Access, claims: Mapping[str, Any]) -> Visitor:
    """An address that the provider says is unverified proves nothing."""
    name = str(claims.get(access.claim) or "")
    is_proven = bool(name) and not (access.claim == "email" and str(claims.get("email_verified")).lower() == "false")
    is_analyst = is_proven and name.lower() in {analyst.lower() for analyst in access.analysts}
    return Visitor(name, may_read=True, may_write=is_analyst, is_signed_in=True)


def visitor(access: Access) -> Visitor:
    """Decided afresh for every action, so a name taken off the list loses its rights at once."""
    if is_local(access, st.get_option("server.address"), st.context.headers):
        return Visitor(local_user(), may_read=True, may_write=True)
    if st.user.get("is_logged_in"):
        return signed_in(access, st.user.to_dict())
    return Visitor(may_read=not access.sign_in_to_read)


def offers_sign_in() -> bool:
    return st.secrets.load_if_toml_exists() and "auth" in st.secrets
