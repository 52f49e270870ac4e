"""Bytes to text."""

import codecs
import re

from sparewise.support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_WORDS = {"cp1251": "[А-ЯЁ]?[а-яё]+|[А-ЯЁ]{1,5}", "euc_kr": "[가-힣]+", "gb2312": "[一-龥，、（）]+"}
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
        notes.append(f"The file is not valid UTF-8; it was read as {encoding}. If names look wrong, give the encoding.")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise InputError(
            "The file holds control codes, so it is not a text table or a workbook. Save it as CSV or xlsx."
        )
    return text


def _code_page(content: bytes) -> str:
    """A few names are too little for statistics alone, so first see which page spells plausible words."""
    as_utf8 = content.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > as_utf8.count("\ufffd"):
        return "utf-8"
    if re.search("[ぁ-ヶ]{2}", japanese := content.decode("cp932", "replace")) and "\ufffd" not in japanese:
        return "cp932"
    if len(re.findall(rb"[\x80-\xff]{4}", content)) <= len(re.findall(rb"[A-Za-z][\x80-\xff]+[A-Za-z]", content)):
        return min(_LATIN, key=lambda page: _oddness(content.decode(page, "replace")))
    for page, word in _WORDS.items():
        words = re.findall(r"[^\0-\x7f]+", content.decode(page, "replace"))
        if sum(bool(re.fullmatch(word, each)) for each in words) >= 0.9 * len(words):
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(content).best()
    return best.encoding if best else _LATIN[0]


def _oddness(text: str) -> int:
    odd = 0
    for found in re.finditer(r"(?<=(.))([^\0-\x7f])(?=(.))", f" {text} ", re.DOTALL):
        before, sign, after = found.groups()
        inside = before.isalpha() and after.isalpha()
        odd += 3 * (sign == "\ufffd") + (sign.isupper() and before.islower())
        odd += not sign.isalpha() and (sign not in _AT_HOME or (inside and sign not in "’–—\xa0"))
    return odd
