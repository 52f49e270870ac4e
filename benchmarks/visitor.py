"""A visitor without a browser, which speaks Bokeh's protocol. Thirty Chromiums would measure only themselves."""

import asyncio
import json
import re
from collections.abc import Iterator
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClientConnection, websocket_connect

PATIENCE = 120  # seconds
_SENTENCE = re.compile(r'<p class="sentence">(.*?)</p>')


class Visitor:
    def __init__(self) -> None:
        self._socket: WebSocketClientConnection
        self._reader: asyncio.Task[None]
        self._boxes: dict[str, str] = {}  # the component of each label
        self._entries = 0
        self._sentences: asyncio.Queue[str] = asyncio.Queue()
        self._pulled = asyncio.Event()

    async def arrive(self, url: str, query: str) -> str:
        """Open the dashboard, and return its first answer."""
        await self.open(url, query)
        return await self._answer()

    async def open(self, url: str, query: str = "") -> None:
        """Fetch any page and all its models, and tell the server that it is drawn."""
        page = await AsyncHTTPClient(max_clients=100).fetch(f"{url}?{query}", request_timeout=PATIENCE)
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        request = HTTPRequest(f"{url.replace('http', 'ws').rstrip('/')}/ws", request_timeout=PATIENCE)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        await self._socket.read_message()  # the first part of the greeting
        self._reader = asyncio.create_task(self._listen())
        self._send("PULL-DOC-REQ", {})
        await asyncio.wait_for(self._pulled.wait(), PATIENCE)
        self._tell("document_ready")

    async def enter(self, label: str, text: str) -> str:
        """Type in a box, and return the next answer."""
        self._entries += 1
        entry = {"view": "benchmark", "number": self._entries, "text": text}
        self._tell("data_event", model={"id": self._boxes[label]}, data=_mapped(entry))
        return await self._answer()

    async def leave(self) -> None:
        self._socket.close()
        await self._reader

    async def _answer(self) -> str:
        return re.sub("<.*?>", "", await asyncio.wait_for(self._sentences.get(), PATIENCE))

    def _tell(self, name: str, **values: Any) -> None:
        event = {"type": "event", "name": name, "values": _mapped(values)}
        self._send("PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]})

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": "1", "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _listen(self) -> None:
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, bytes):
                continue
            content = json.loads(message)
            for node in _nodes(content):
                if isinstance(node, str) and (sentence := _SENTENCE.search(node)):
                    self._sentences.put_nowait(sentence[1])
                elif isinstance(node, dict) and node.get("attributes", {}).get("class_name") == "SliderBox":
                    self._boxes[json.loads(node["attributes"]["data"]["attributes"]["shown"])["label"]] = node["id"]
            if "doc" in content:
                self._pulled.set()


def _mapped(values: dict[str, Any]) -> dict[str, Any]:
    return {"type": "map", "entries": list(values.items())}


def _nodes(node: Any) -> Iterator[Any]:
    yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _nodes(child)
