"""An OpenID Connect provider on loopback. It signs in whoever `claims` describes, without asking."""

import json
import secrets
import ssl
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

_CLIENT = "wagonlife"


class Provider(ThreadingHTTPServer):
    def __init__(self, certificate=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"{'https' if certificate else 'http'}://127.0.0.1:{self.server_port}"
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self.socket = context.wrap_socket(self.socket, server_side=True)
        self.key = RSAKey.generate_key(2048, {"kid": "only"})
        self.claims, self.granted = {}, {}

    def secrets_toml(self, port):
        """For a dashboard on this port."""
        return f"""
            [auth]
            redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
            cookie_secret = "{secrets.token_hex(32)}"
            client_id = "{_CLIENT}"
            client_secret = "{secrets.token_hex(16)}"
            server_metadata_url = "{self.address}/.well-known/openid-configuration"
        """


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, url = self.server, urlsplit(self.path)
        if url.path == "/authorize":
            asked, code = dict(parse_qsl(url.query)), secrets.token_hex(8)
            provider.granted[code] = provider.claims | {"nonce": asked["nonce"]}
            self.send_response(302)
            self.send_header(
                "Location", f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"
            )
            self.end_headers()
        elif url.path == "/keys":
            self._answer(keys=[provider.key.as_dict(private=False)])
        else:
            self._answer(
                issuer=provider.address,
                authorization_endpoint=f"{provider.address}/authorize",
                token_endpoint=f"{provider.address}/token",
                jwks_uri=f"{provider.address}/keys",
            )

    def do_POST(self):
        provider, now = self.server, int(time.time())
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        claims = {"iss": provider.address, "aud": _CLIENT, "sub": "1", "iat": now, "exp": now + 600}
        token = jwt.encode({"alg": "RS256", "kid": "only"}, claims | provider.granted.pop(form["code"]), provider.key)
        self._answer(access_token="unused", token_type="Bearer", id_token=token)

    def _answer(self, **body):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@contextmanager
def providing(certificate=None):
    with Provider(certificate) as provider:
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        try:
            yield provider
        finally:
            provider.shutdown()
