"""Bytes to text."""

import codecs
import re

from ..errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER = ["cp1251", "cp1253", "cp1255", "cp1256", "koi8_r", "cp932", "gb18030", "big5", "cp949"]
_AT_HOME = "°µ€£¥²³–—‘’“”„…\xa0"  # signs that a parts list may well hold


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'; try utf-8 or cp1252.") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"The file is not valid {encoding}: {error}. Save it again as UTF-8 CSV.") from None
        encoding = _code_page(content[:200_000])
        text = content.decode(encoding, "replace")
        notes.append(f"The file is not UTF-8; it was read as {encoding}. If names look wrong, give the encoding.")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise InputError("The file is not a text table or an xlsx workbook. Save it as CSV or xlsx.")
    return text


def _code_page(content: bytes) -> str:
    """A few accented letters are too little for a statistical guess: take the Latin page that spells words."""
    if len(re.findall(rb"[\x80-\xff]{4}", content)) > len(re.findall(rb"[A-Za-z][\x80-\xff]+[A-Za-z]", content)):
        from charset_normalizer import from_bytes

        if best := from_bytes(content, cp_isolation=_OTHER).best():
            return best.encoding
    return min(_LATIN, key=lambda page: _oddness(content.decode(page, "replace")))


def _oddness(text: str) -> int:
    odd = 0
    for found in re.finditer(r"(?<=(.))([^\0-\x7f])(?=(.))", f" {text} ", re.DOTALL):
        before, sign, after = found.groups()
        inside = before.isalpha() and after.isalpha()
        odd += 3 * (sign == "\ufffd") + (sign.isupper() and before.islower())
        odd += not sign.isalpha() and (sign not in _AT_HOME or (inside and sign not in "’–—\xa0"))
    return odd
