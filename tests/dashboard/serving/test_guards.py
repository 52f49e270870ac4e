"""The warning and the count of places, with no server."""

import socket
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from bokeh.util.token import generate_jwt_token
from tornado.httputil import HTTPHeaders, HTTPServerRequest, RequestStartLine

from sparewise_dashboard.serving import places, server
from sparewise_dashboard.serving.password import Lock


def request(path, **headers):
    return HTTPServerRequest(start_line=RequestStartLine("GET", path, "HTTP/1.0"), headers=HTTPHeaders(headers))


def socket_to(session):
    return request("/ws", **{"Sec-WebSocket-Protocol": f"bokeh, {generate_jwt_token(session)}"})


@pytest.mark.parametrize(
    ("address", "password", "warns"),
    [
        *((address, None, False) for address in ("127.0.0.1", "127.0.0.2", "::1", "localhost")),
        *((address, None, True) for address in ("0.0.0.0", "::", "", "192.0.2.1", "lab.example.edu")),
        ("0.0.0.0", "secret", False),
    ],
)
def test_listening_beyond_loopback_without_a_password_warns(monkeypatch, capsys, address, password, warns):
    monkeypatch.setattr(server.pn, "serve", MagicMock())
    monkeypatch.setattr(server, "_host_names", lambda _: ["localhost"])
    monkeypatch.setattr(sys, "setswitchinterval", lambda _: None)
    server.serve(None, port=5006, address=address, open_browser=False, password=password)
    assert ("--password" in capsys.readouterr().err) == warns


@pytest.mark.parametrize("address", ["::", "::0", "[::]"])
def test_every_interface_includes_ipv4(monkeypatch, address):
    monkeypatch.setattr(server.pn, "serve", started := MagicMock())
    monkeypatch.setattr(server, "_host_names", lambda _: ["localhost"])
    monkeypatch.setattr(sys, "setswitchinterval", lambda _: None)
    server.serve(None, port=5006, address=address, open_browser=False, password="secret")
    bound = socket.getaddrinfo(started.call_args.kwargs["address"] or None, 5006, flags=socket.AI_PASSIVE)  # as Tornado
    assert {"0.0.0.0", "::"} == {each[4][0] for each in bound}


def test_a_key_opens_only_the_server_that_made_it():
    lock, restarted = Lock("pass wörd", 5006), Lock("pass wörd", 5006)
    assert [lock.key_for(wrong) for wrong in ("", "pass", "pass wörd ", "PASS WÖRD")] == [None] * 4
    holding = request("/", Cookie=f"{lock.cookie}={lock.key_for('pass wörd').decode()}")
    assert lock.match(holding) is None
    assert restarted.match(holding) == lock.match(request("/", Cookie=f"{lock.cookie}=in")) == {}


def test_a_place_is_held_while_a_page_loads_or_is_connected(monkeypatch):
    clock, sessions = SimpleNamespace(monotonic=lambda: now), []
    monkeypatch.setattr(places, "time", clock)
    room, now = places.Places(2, lambda: sessions), 0

    def admits(asked):
        return room.match(asked) is None

    first = request("/")
    assert [admits(each) for each in (first, request("/"), request("/"))] == [True, True, False]
    assert admits(request("/static/js/bokeh.min.js"))
    assert not admits(socket_to("another")) and not admits(request("/ws"))
    assert admits(socket_to(first.headers["Bokeh-Session-Id"]))
    sessions.append(SimpleNamespace(id=first.headers["Bokeh-Session-Id"], connection_count=1))
    now = 31  # the second page never connected
    assert [admits(request("/")) for _ in range(2)] == [True, False]
    sessions[0].connection_count = 0
    assert [admits(request("/")) for _ in range(2)] == [True, False]
