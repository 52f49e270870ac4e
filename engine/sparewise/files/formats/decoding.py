"""Bytes to text."""

import codecs
import re

from sparewise.files.formats import code_pages
from sparewise.support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes, encoding: str | None, notes: list[str], warnings: list[str]) -> str:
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
        text = _guessed(content, notes, warnings)
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise InputError(
            "The file holds control codes, so it is not a text table or a workbook. Save it as CSV or xlsx."
        )
    return text


def _guessed(content: bytes, notes: list[str], warnings: list[str]) -> str:
    """The text of a file that is not valid UTF-8."""
    text = content.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", text)) > text.count("\ufffd"):
        page, sure = "utf-8", False
    else:
        page, sure = code_pages.guess(b"\n".join(line for line in content.splitlines() if not line.isascii())[:200_000])
        text = content.decode(page, "replace")
    if sure and "\ufffd" not in text:
        notes.append(f"The file is not valid UTF-8; it was read as {page}. If names look wrong, give the encoding.")
    else:
        doubtful = re.search("\ufffd", text) or re.search("[^\0-\x7f]", text)
        at = doubtful.start() if doubtful else 0
        before, after = (re.split(r'[\r\n\t,;|"]', side) for side in (text[max(at - 20, 0) : at], text[at : at + 20]))
        example = (before[-1] + after[0]).strip()
        warnings.append(
            f"The file's encoding is uncertain. It was read as {page}, which gives '{example}'. "
            "If that is misspelt, name the right one with --encoding, or save the file as UTF-8."
        )
    return text
