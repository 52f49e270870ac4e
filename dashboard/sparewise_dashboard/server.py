"""The web server behind `sparewise serve`."""

import socket
import webbrowser
from contextlib import suppress

import panel as pn

import sparewise as sw
from sparewise.scenarios.fields import Scenario
from sparewise_dashboard.dashboard import Dashboard

_EVERY_INTERFACE = ("0.0.0.0", "::", "")


def serve(system: sw.System | Scenario | None, *, port: int, address: str, open_browser: bool) -> None:
    """Serve a dashboard to each visitor, opened on a system, a scenario or an example, until interrupted."""
    hosts = _host_names(address)
    try:
        port = port or _free_port(address)
        server = pn.serve(
            lambda: Dashboard(system).page(),
            port=port,
            address=address,
            websocket_origin=[f"{host}:{port}" for host in hosts],
            title="Sparewise",
            show=False,
            start=False,
            verbose=False,
        )
    except (OSError, OverflowError) as error:
        reason = getattr(error, "strerror", None) or error
        raise sw.InputError(
            f"Cannot listen on {address}, port {port}: {reason}. Choose another --port or --address."
        ) from error
    url = f"http://{hosts[0]}:{port}/"
    server.start()
    print(f"Sparewise is at {url} (Ctrl+C stops it)", flush=True)
    if open_browser:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    with suppress(KeyboardInterrupt):
        server.io_loop.start()


def _host_names(address: str) -> list[str]:
    """The names under which a browser may open the page, the one to announce first."""
    if ":" in address and address not in _EVERY_INTERFACE:
        return ["localhost"]  # Bokeh accepts no IPv6 literal as an origin
    if address not in _EVERY_INTERFACE:
        return [address, "localhost", "127.0.0.1"]
    names = ["localhost", "127.0.0.1", socket.gethostname().lower()]
    with suppress(OSError):
        names += socket.gethostbyname_ex(socket.gethostname())[2]
    return names


def _free_port(address: str) -> int:
    with socket.create_server((address, 0)) as probe:
        return probe.getsockname()[1]
