"""Who the visitor is, and what they may do. `Warehouse.write` holds them to it."""

import ipaddress
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.requests import cookie_parser

from dashboard.key import holds_key
from pipelines import paths
from pipelines.intake.definitions.settings import Access
from pipelines.operations.people import local_user

READ_ONLY_VARIABLE = "WAGONLIFE_READ_ONLY"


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


def names_loopback(host_header: str) -> bool:
    try:
        return is_loopback(urlsplit(f"//{host_header}").hostname)
    except ValueError:
        return False


def is_shared(access: Access, address: str | None) -> bool:
    """Sharing was asked for. Such a server has no use for the key: only its analysts write."""
    is_read_only = bool(os.environ.get(READ_ONLY_VARIABLE))
    return is_read_only or not is_loopback(address) or access.behind_proxy or access.sign_in_to_read


def is_private(access: Access) -> bool:
    """Nobody but the holder of the key may see anything."""
    return not is_shared(access, st.get_option("server.address")) and not offers_sign_in()


def is_owner(headers: Mapping[str, str]) -> bool:
    """The request has the key, and comes from our own page: a browser sends the cookie for other ports' pages too."""
    origin = headers.get("origin")
    is_ours = origin is None or origin.partition("://")[2] == headers.get("host")
    return is_ours and holds_key(paths.home(), cookie_parser(headers.get("cookie", "")))


def is_local(access: Access, address: str | None, headers: Mapping[str, str]) -> bool:
    """The visitor acts as the account that runs the server."""
    return not is_shared(access, address) and is_owner(headers)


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
    return Visitor(may_read=not access.sign_in_to_read and not is_private(access))


def offers_sign_in() -> bool:
    return st.secrets.load_if_toml_exists() and "auth" in st.secrets
