"""Who the visitor is, and what they may do."""

import ipaddress
import os
from dataclasses import dataclass

import streamlit as st

from pipelines.operations.people import local_user

READ_ONLY_VARIABLE = "WAGONLIFE_READ_ONLY"


@dataclass(frozen=True)
class Visitor:
    name: str
    may_write: bool


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def visitor() -> Visitor:
    is_local = is_loopback(st.get_option("server.address")) and not os.environ.get(READ_ONLY_VARIABLE)
    return Visitor(local_user(), may_write=is_local)
