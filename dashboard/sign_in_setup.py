"""What sign-in needs before the server starts: its secrets, and the authorities that may vouch for the provider."""

import os
import re
import ssl
from pathlib import Path
from typing import Any

import certifi
import streamlit as st

from pipelines.errors import RefusalError
from pipelines.intake.definitions.toml import read_optional_toml

SECRETS, AUTHORITY = "secrets.toml", "ca.pem"
_CERTIFICATE = re.compile(r"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", re.DOTALL)


def set_up_sign_in(home: Path, scratch: Path) -> None:
    """Streamlit would read the secrets as plain UTF-8 only, and take a file with a mistake for none."""
    path = home / SECRETS
    secrets = {} if path.is_file() and not path.stat().st_size else read_optional_toml(path)
    if not secrets:
        return
    st.secrets.merge_programmatic_secrets(secrets)
    _accept_older_authorities()
    is_chosen = "SSL_CERT_FILE" in os.environ or "SSL_CERT_DIR" in os.environ
    if (home / AUTHORITY).exists() or not is_chosen:
        bundle = scratch / "authorities.pem"
        bundle.write_text("\n".join([*_own(home / AUTHORITY), *_known()]), encoding="ascii")
        os.environ["SSL_CERT_FILE"] = str(bundle)


def _accept_older_authorities() -> None:
    """Python 3.13 refuses an authority whose certificate does not list its key's uses, as many companies' do not.

    Browsers accept these, and so do earlier Pythons. The chain, its dates and the provider's name are still checked.
    The sign-in library takes no such setting from Streamlit, and the provider is all that this process calls.
    """
    create = ssl.create_default_context

    def as_before_3_13(*arguments: Any, **options: Any) -> ssl.SSLContext:
        context = create(*arguments, **options)
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        return context

    ssl.create_default_context = as_before_3_13


def _known() -> list[str]:
    """The system's authorities, where a Windows domain puts the company's. The sign-in library has only certifi's."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return [ssl.DER_cert_to_PEM_cert(one) for one in context.get_ca_certs(binary_form=True)]


def _own(path: Path) -> list[str]:
    """Windows exports a certificate as text or as bytes, and Notepad may then save the text in UTF-16."""
    if not path.exists():
        return []
    content = path.read_bytes()
    found = _CERTIFICATE.findall(content.replace(b"\0", b"").decode("ascii", "ignore"))
    found = found or [ssl.DER_cert_to_PEM_cert(content)]
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata="\n".join(found))
    except ssl.SSLError:
        raise RefusalError("store.not_a_certificate", file=str(path)) from None
    return found
