"""The streams of a compound file, which is how xls workbooks and encrypted xlsx ones are packed."""

import struct
from collections.abc import Sequence

_LAST = 0xFFFFFFFA  # sector numbers from here on end a chain
_SMALL = 4096  # streams under this size are kept together, in sectors of 64 bytes


class CompoundFile:
    def __init__(self, content: bytes) -> None:
        self._size = size = 1 << struct.unpack_from("<H", content, 30)[0]
        if size not in (512, 4096):
            raise ValueError("bad sector size")
        self._body = content[size:]
        directory, _, _, self._small_table, _, more = struct.unpack_from("<6I", content, 48)
        tables = list(_numbers(content[76:512]))
        while more < _LAST and len(tables) * size <= len(content):
            *numbers, more = _numbers(self._sector(more))
            tables += numbers
        self._next = _numbers(b"".join(self._sector(n) for n in tables[: len(content) // size] if n < _LAST))
        entries = list(struct.iter_unpack("<64sH50xII4x", self._chain(directory)))
        self._root = entries[0][2]
        #: The first sector and the length of each stream, by its name in lower case.
        self.streams = {
            name[: length - 2].decode("utf-16-le", "replace").lower(): place for name, length, *place in entries[::-1]
        }

    def read(self, name: str) -> bytes:
        start, length = self.streams[name]
        if length >= _SMALL:
            return self._chain(start)[:length]
        return _joined(self._chain(self._root), 64, _numbers(self._chain(self._small_table)), start)[:length]

    def _sector(self, number: int) -> bytes:
        return self._body[number * self._size : (number + 1) * self._size]

    def _chain(self, start: int) -> bytes:
        return _joined(self._body, self._size, self._next, start)


def _numbers(content: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)


def _joined(body: bytes, size: int, following: Sequence[int], at: int) -> bytes:
    sectors: list[bytes] = []
    while at < _LAST:
        if max(at, len(sectors)) * size >= len(body):
            raise ValueError("it is cut short")
        sectors.append(body[at * size : (at + 1) * size])
        at = following[at]
    return b"".join(sectors)
