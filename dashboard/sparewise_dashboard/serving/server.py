"""The web server behind `sparewise serve`."""

import asyncio
import ipaddress
import re
import socket
import sys
import warnings
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import panel as pn
from bokeh.application.handlers import Handler
from panel.io.application import build_applications
from tornado.netutil import bind_sockets

import sparewise as sw
from sparewise.files.scenarios.files import Scenario
from sparewise_dashboard.serving.password import Lock, cookie_name
from sparewise_dashboard.serving.places import Places
from sparewise_dashboard.shell.dashboard import Dashboard

_FORGET_AFTER, _SWEEP_EVERY = 30_000, 5_000  # milliseconds; a slow browser must connect within the first
_PING_EVERY = 20  # seconds, which keeps a proxy from closing an idle page; also the time to answer, if places are few
_UNGUARDED = (
    "Warning: listening on {} with no password, so anyone who can reach this machine can open the dashboard and read "
    "its table. Give --password, or set SPAREWISE_PASSWORD."
)


class _Turnstile(Handler):
    """Building a page holds the event loop. When a class arrives at once, those already in are served between pages."""

    def __init__(self) -> None:
        super().__init__()
        self._turn = asyncio.Lock()

    async def on_session_created(self, session_context: object) -> None:
        async with self._turn:
            for _ in range(10):
                await asyncio.sleep(0.002)

    def modify_document(self, doc: object) -> None:
        pass


def serve(
    system: sw.System | Scenario | None,
    *,
    port: int,
    address: str,
    open_browser: bool,
    origins: Sequence[str] = (),
    password: str | None = None,
    max_visitors: int | None = None,
) -> None:
    """Serve a dashboard to each visitor, opened on a system, a scenario or an example, until interrupted."""
    bound = _to_bind(address)
    hosts, allowed = _host_names(bound), [_origin(text) for text in origins]
    sys.setswitchinterval(0.001)  # the event loop waits this long for a busy job, at every read and write
    warnings.filterwarnings("ignore", "reference already known")  # a browser sends back style sheets that it was sent
    applications: Any = build_applications(lambda: Dashboard(system).page(), title="Sparewise")
    applications["/"].add(_Turnstile())
    try:
        port = port or _free_port(bound)
        server = pn.serve(
            applications,
            port=port,
            address=bound,
            websocket_origin=[*allowed, *(f"{host}:{port}" for host in (*hosts, *allowed) if ":" not in host)],
            unused_session_lifetime_milliseconds=_FORGET_AFTER,
            check_unused_sessions_milliseconds=_SWEEP_EVERY,
            keep_alive_milliseconds=0,  # Bokeh's pings wait for no answer, so Tornado's take their place
            websocket_ping_interval=_PING_EVERY,
            websocket_ping_timeout=0 if max_visitors is None else _PING_EVERY,
            exclude_headers=["Cookie"],  # Bokeh would copy the login's cookie into the page
            exclude_cookies=[cookie_name(port)],
            show=False,
            start=False,
            verbose=False,
        )
    except (OSError, OverflowError) as error:
        reason = getattr(error, "strerror", None) or error
        raise sw.InputError(
            f"Cannot listen on {address}, port {port}: {reason}. Choose another --port or --address."
        ) from error
    rules = [] if password is None else [Lock(password, port).rule()]
    if max_visitors is not None:
        rules.append(Places(max_visitors, server.get_sessions).rule())
    server._tornado.add_handlers(".*", rules)  # these are tried before every route of Bokeh's and Panel's
    if password is None and not _is_loopback(bound):
        print(_UNGUARDED.format(address or "every interface"), file=sys.stderr, flush=True)
    url = f"http://{hosts[0]}:{port}/"
    server.start()
    print(f"Sparewise is at {url} (Ctrl+C stops it)", flush=True)
    if open_browser:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    with suppress(KeyboardInterrupt):
        server.io_loop.start()


def _to_bind(address: str) -> str:
    """Tornado keeps IPv4 off its IPv6 sockets. For :: to mean every interface, it needs "", which opens one of each."""
    try:
        parsed = ipaddress.ip_address(address.removeprefix("[").removesuffix("]"))
    except ValueError:
        return address
    return "" if parsed.version == 6 and parsed.is_unspecified else str(parsed)


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address.lower() == "localhost"


def _host_names(address: str) -> list[str]:
    """The names under which a browser may open the page, the one to announce first."""
    if ":" in address:
        return ["localhost"]  # Bokeh accepts no IPv6 literal as an origin
    if address not in ("0.0.0.0", ""):
        return [address, "localhost", "127.0.0.1"]
    names = ["localhost", "127.0.0.1", socket.gethostname().lower()]
    with suppress(OSError):
        names += socket.gethostbyname_ex(socket.gethostname())[2]
    return names


def _origin(text: str) -> str:
    """A host with its port, if it has one, from that or from a whole address."""
    if not (found := re.fullmatch(r"(?:https?://)?([\w.-]+(?::\d{1,5})?)(?:/.*)?", text.strip().lower())):
        raise sw.InputError(f"--allow-origin takes a host name, such as lab.example.edu or lab:8080; got {text!r}.")
    return found[1]


def _free_port(address: str) -> int:
    probes = bind_sockets(0, address)
    port = probes[0].getsockname()[1]
    for probe in probes:
        probe.close()
    return port
