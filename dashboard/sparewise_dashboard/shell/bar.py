"""The header's buttons, and the line to the browser's files, clipboard and storage. `bar.js` is its other half."""

from base64 import b64decode
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from sparewise.files.scenarios.files import MOST_BYTES, TOO_LARGE


class Bar(JSComponent):
    """A file comes in pieces, each asked for in turn, because a websocket closes on a large message."""

    buttons = param.Dict(doc="The hint for each button, by its label.")
    shelf = param.String(doc="The name under which the browser keeps edits. Blank keeps none.")
    most_bytes = param.Integer(default=MOST_BYTES)
    too_large = param.String(default=TOO_LARGE)

    _esm = Path(__file__).with_name("bar.js")
    _stylesheets: ClassVar = [Path(__file__).with_name("bar.css").read_text(encoding="utf-8")]

    def __init__(self, actions: Mapping[str, Callable[..., None]], **params: Any) -> None:
        super().__init__(**params)
        self._actions = actions
        self._received = bytearray()

    def say(
        self, lines: Sequence[str], *, error: bool = False, offer: str = "", link: str | None = None, stay: bool = False
    ) -> None:
        """Show plain text under the bar, with the button that `offer` labels, or with the query `link` to copy.

        Good news goes away by itself, unless it is to `stay`.
        """
        self._send_msg({"do": "say", "lines": list(lines), "error": error, "offer": offer, "link": link, "stay": stay})

    def set_aside(self, edits: str | None) -> None:
        """The browser holds these edits, through reloads too, and offers them back as the action "Bring back"."""
        self._send_msg({"do": "setAside", "edits": edits})

    def offer_what_is_aside(self) -> None:
        self._send_msg({"do": "untouched"})

    def download(self, name: str, text: str) -> None:
        self._send_msg({"do": "download", "name": name, "text": text})

    def keep(self, edits: Mapping[str, str | None]) -> None:
        self._send_msg({"do": "keep", "edits": edits})

    def _handle_msg(self, data: Any) -> None:
        action = self._actions[data["action"]]
        if "piece" not in data:
            action()
            return
        del self._received[data["offset"] :]
        self._received += b64decode(data["piece"])
        if data["size"] > len(self._received) <= MOST_BYTES:
            self._send_msg({"do": "more", "file": data["file"], "offset": len(self._received)})
        else:
            content, self._received = bytes(self._received), bytearray()
            action(content, data["name"])
