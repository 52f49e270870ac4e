"""`--max-visitors`. A page holds a place while it loads and while its websocket is open."""

import time
from collections.abc import Callable, Iterable
from typing import Any

from bokeh.server.session import ServerSession
from bokeh.util.token import generate_session_id, get_session_id
from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, Rule

from sparewise_dashboard.serving.notice import Notice

_TO_LOAD, _TO_CONNECT, _RETRY_AFTER = 30, 3, 3  # seconds
_FULL = """<h1>Every place is taken just now</h1>
<p>Sorry for the wait. Leave this page open, and the dashboard will appear as soon as someone leaves.</p>"""


class Places(Matcher):
    """Matches the requests that would start a session too many. The others take their place as they pass."""

    def __init__(self, most: int, sessions: Callable[[], Iterable[ServerSession]]) -> None:
        self._most, self._sessions = most, sessions
        self._held_until: dict[str, float] = {}

    def rule(self) -> Rule:
        return Rule(self, _Full)

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        if request.method == "GET" and request.path in ("/", "/autoload.js"):
            # Named here, since a whole class can arrive before the first of its sessions exists.
            session = request.headers["Bokeh-Session-Id"] = generate_session_id()
            return None if self._take(session, _TO_LOAD) else {}
        if request.path == "/ws":
            return None if (joined := _session_of(request)) and self._take(joined, _TO_CONNECT) else {}
        return None

    def _take(self, session: str, seconds: float) -> bool:
        now = time.monotonic()
        self._held_until = {held: until for held, until in self._held_until.items() if until > now}
        taken = {*self._held_until, *(each.id for each in self._sessions() if each.connection_count)}
        if session not in taken and len(taken) >= self._most:
            return False
        self._held_until[session] = now + seconds
        return True


class _Full(Notice):
    def get(self) -> None:
        self.set_header("Retry-After", _RETRY_AFTER)
        # A Refresh header would not do: with a link's #fragment in the address, browsers may only scroll.
        self.show(503, _FULL + f"<script>setTimeout(() => location.reload(), {_RETRY_AFTER * 1000})</script>")


def _session_of(request: HTTPServerRequest) -> str | None:
    token = request.headers.get("Sec-WebSocket-Protocol", "").rpartition(",")[2].strip()
    try:
        return str(get_session_id(token))
    except (ValueError, LookupError, TypeError):
        return None
