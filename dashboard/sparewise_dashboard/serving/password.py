"""`--password`. Whatever is asked for without a signed cookie, on any path, gets the login page instead."""

import hashlib
import hmac
import secrets
from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, Rule
from tornado.web import create_signed_value, decode_signed_value

from sparewise_dashboard.serving.notice import Notice

# With no action the form returns to the address that was opened, so a shared link survives the login.
_FORM = """<h1>This dashboard has a password</h1>
<form method="post">
<label>Password <input type="password" name="password" autocomplete="current-password" required autofocus></label>
{}<button>Open the dashboard</button>
</form>"""
_WRONG = '<p role="alert">That is not the password. Try again, or ask whoever gave you this address.</p>'


def cookie_name(port: int) -> str:
    return f"sparewise-{port}"  # a host's ports share their cookies


class Lock(Matcher):
    """Matches the requests of those who have not given the password. A restart asks everyone again."""

    def __init__(self, password: str, port: int) -> None:
        self.cookie = cookie_name(port)
        self._digest, self._secret = _digest(password), secrets.token_bytes(32)

    def rule(self) -> Rule:
        return Rule(self, _Login, {"lock": self})

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        cookie = request.cookies.get(self.cookie)
        return None if cookie and decode_signed_value(self._secret, self.cookie, cookie.value, min_version=2) else {}

    def key_for(self, password: str) -> bytes | None:
        is_right = hmac.compare_digest(_digest(password), self._digest)
        return create_signed_value(self._secret, self.cookie, "in") if is_right else None


class _Login(Notice):
    def initialize(self, lock: Lock) -> None:
        self._lock = lock

    def get(self) -> None:
        self.show(403, _FORM.format(""))

    def post(self) -> None:
        if not (key := self._lock.key_for(self.get_body_argument("password", "", strip=False))):
            self.show(403, _FORM.format(_WRONG))
            return
        is_https = self.request.headers.get("X-Forwarded-Proto") == "https"
        self.set_cookie(self._lock.cookie, key, httponly=True, samesite="Lax", secure=is_https)
        self.redirect(f"./?{self.request.query}".removesuffix("?"), status=303)


def _digest(password: str) -> bytes:
    """Of one length, so that the time of a comparison tells nothing."""
    return hashlib.sha256(password.encode(errors="surrogatepass")).digest()
