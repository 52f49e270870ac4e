"""A real server on loopback, with one place and quick pings."""

import re
import subprocess
import sys
import time
from contextlib import closing
from http.client import HTTPConnection

import pytest

websocket = pytest.importorskip("websocket", reason="websocket-client, which comes with JupyterLab, is not installed")

SERVE = """
from sparewise_dashboard.serving import places, server
server._PING_EVERY, places._TO_CONNECT = 1, 0
server.serve(None, port=0, address="127.0.0.1", open_browser=False, max_visitors=1)
"""


def get(host):
    with closing(HTTPConnection(host, timeout=60)) as connection:
        connection.request("GET", "/")
        response = connection.getresponse()
        return response.status, response.read().decode()


def test_a_visitor_keeps_the_place_only_while_answering_pings():
    with subprocess.Popen([sys.executable, "-c", SERVE], stdout=subprocess.PIPE, text=True) as server:
        try:
            host = re.search(r"http://([^/]+)", server.stdout.readline())[1]
            token = re.search(r'"token":\s*"([^"]+)"', get(host)[1])[1]
            visitor = websocket.create_connection(f"ws://{host}/ws", subprotocols=["bokeh", token], timeout=60)
            pings = 0
            while pings < 3:  # receiving a ping answers it
                pings += visitor.recv_data_frame(control_frame=True)[0] == websocket.ABNF.OPCODE_PING
            assert get(host)[0] == 503
            deadline = time.monotonic() + 60
            while get(host)[0] == 503:
                assert time.monotonic() < deadline, "the silent visitor still holds the place"
                time.sleep(0.2)
            visitor.shutdown()
        finally:
            server.terminate()
