"""The web server, with the check that every request passes first: pages, downloads, uploads and the websocket."""

import html
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from dashboard import access, key
from pipelines import paths
from pipelines.errors import RefusalError, explain
from pipelines.intake.definitions.settings import read_settings
from pipelines.messages import LANGUAGES, Message

_COOKIE_SECONDS = 400 * 24 * 3600  # The longest that browsers keep a cookie.
_HEALTH = "/_stcore/health"  # It says only "ok", to whatever watches the server.
_PAGE = """<!doctype html><title>wagonlife</title><meta name="color-scheme" content="light dark">
<body style="font: 17px/1.5 sans-serif; max-width: 42em; margin: 4em auto; padding: 0 1em"><h1>wagonlife</h1>{}"""


class Door:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = None if scope["type"] == "lifespan" else _own_answer(HTTPConnection(scope))
        if answer is None:
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await answer(scope, receive, send)


def _own_answer(request: HTTPConnection) -> Response | None:
    """A refusal, or the answer to the link with the key. None lets the request in."""
    home, host = paths.home(), request.headers.get("host", "")
    try:
        is_private = access.is_private(read_settings(home).access)
        # A foreign site can point its own name at this machine. A shared server takes any name, as a proxy needs.
        if is_private and not access.names_loopback(host):
            return _refusal(Message("store.foreign_host"), 400)
        if key.PARAMETER in request.query_params:
            return _trade_key_for_cookie(request, key.read_key(home))
        if is_private and request.url.path != _HEALTH and not access.is_owner(request.headers):
            return _refusal(Message("store.needs_key"), 403)
    except (RefusalError, OSError) as error:
        return _refusal(explain(error), 500)
    return None


def _trade_key_for_cookie(request: HTTPConnection, right_key: str) -> Response:
    """Send the browser on to the same address without the key, so that no bookmark or copied link holds it."""
    response = RedirectResponse(request.url.remove_query_params(key.PARAMETER), 303)
    if key.is_key(request.query_params[key.PARAMETER], right_key):
        # Under "strict" a link in a letter or a workbook would arrive without the cookie.
        response.set_cookie(key.cookie_name(right_key), right_key, _COOKIE_SECONDS, httponly=True, samesite="lax")
    return response


def _refusal(message: Message, status: int) -> Response:
    """A page in both languages, Russian first."""
    paragraphs = [f'<p lang="{one}">{html.escape(message.text(one))}</p>' for one in reversed(LANGUAGES)]
    return HTMLResponse(_PAGE.format("<hr>".join(paragraphs)), status)


app = st.App(Path(__file__).with_name("app.py"), middleware=[Middleware(Door)])
