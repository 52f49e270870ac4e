"""Which code page a text that is not UTF-8 was saved in.

A few names are too little for a general detector. So each language reads the words in each page that it is saved in,
and the reading costs −log of its chance, roughly: by how common the page is, how common each letter is in the
language, and whether it stands where that letter can. The guess is sure if the cheapest reading has no near rival.
"""

import re
from collections import defaultdict
from functools import cache
from itertools import pairwise
from math import exp, log
from typing import NamedTuple

_WESTERN = {"cp1252": 0, "mac_roman": 4, "cp850": 4}
_CENTRAL = {"cp1250": 3, "iso8859_2": 6, "cp852": 6}
_BALTIC = {"cp1257": 5}
#: A language's letters beyond ASCII, the commonest first, and the cost of each of its pages.
_LANGUAGES: dict[str, dict[str, float]] = {
    letters: dict(pages)
    for letters, pages in (
        ("üäöß", _WESTERN),
        ("éèàêçôîâûùïëœ", _WESTERN),
        ("óíáéñúü", _WESTERN),
        ("ãçáéíóõêâúôà", _WESTERN),
        ("àèùòéì", _WESTERN),
        ("óàèéíòçúï", {"cp1252": 1}),
        ("äöåé", _WESTERN),
        ("øåæé", _WESTERN),
        ("éüäöóáíèçãåøñßàêúæëôâõîïòùûœì", _WESTERN),  # makers' names from all over
        ("ðáíóþæöúéý", {"cp1252": 4}),
        ("łęóążśćńź", _CENTRAL),
        ("íáčýěéřžšůúňťďó", _CENTRAL),
        ("áíčýéžšúľťóňôäďĺŕ", _CENTRAL),
        ("éáóöőíüúű", _CENTRAL),
        ("ăţşîâ", _CENTRAL),
        ("čšžćđ", _CENTRAL),
        ("ıüşçğöâî", {"cp1254": 2.5, "cp857": 6}),
        ("ėšųžįąūčę", _BALTIC),
        ("āēīšūņļžķģč", _BALTIC),
        ("äõüöšž", _BALTIC),
        ("оаеинтрслвкпмдуяыьзбгчйхжшюцщэфіёъїє", {"cp1251": 2, "cp866": 5, "koi8_r": 5}),
        ("аоинетрвсіклдпумзяъьбгчйцжхшюјїщєфћљњђџ", {"cp1251": 3}),
        ("ατοηεινρσκςμπλυίάέόήγδωύώχθφβξζψϊΐϋΰ", {"cp1253": 2.5, "iso8859_7": 5, "cp737": 6}),
        ("יוהמלרתאבשנםקדעחכפסטןגצזףךץ", {"cp1255": 4}),
        ("اليمونرتةبدعسكفهحقأجشطصخیإزضىغثکذئءظؤآپگچ", {"cp1256": 4}),
        ("านรอกเ่้งมยวัลดีทิตสะปบคหแพขจไใ็ูุืชำโ์ึผถศซธญณษฟภฐฉฮฝ๊๋ๆ", {"cp874": 5}),
    )
}
#: Pages of two bytes a character: the page's cost, and the cost of a character by the range of its code.
_WIDE: dict[str, tuple[float, list[tuple[int, int, float]]]] = {
    "cp932": (2.5, [(0x8140, 0x817F, 5), (0x829F, 0x8396, 4.5), (0x889F, 0x9872, 7), (0xA6, 0xDF, 4.5)]),
    "gb18030": (2.5, [(0xA1A1, 0xA1FE, 6), (0xA3A1, 0xA3FE, 6), (0xB0A1, 0xD7F9, 7)]),
    "cp949": (3, [(0xB0A1, 0xC8FE, 6)]),
    "big5": (4, [(0xA140, 0xA17E, 6), (0xA440, 0xC67E, 7.3)]),
}
_SIGNS = "°µ€£¥²³×±½¼¾®™©§·•–—‘’´“”„«»…ºª№\xa0،"  # that a parts list may well hold
_SYMBOL = re.compile(r"(?<![^\W\d_])(?:[Øø]|λ(?:[A-Z]{1,2}|[dsbp]u?)?|μ[A-Zms]|[βμπ]|[kmM]?Ω)(?![^\W\d_])")
_LETTER, _OTHER_SCRIPT = r"[^\W\d_²³¼½¾ºª]", "[\u0370-\u0e7f]"
_MISPLACED = re.compile(
    "|".join(
        (
            rf"(?<={_LETTER})[°€£¥²³±½¼¾©§•‘“”„«»…ºª№](?={_LETTER})|\b[²³¼½¾](?={_LETTER}{{3}})|£(?=[a-z]{{2}})",
            r"(?<=[a-z]{3})[³¼½¾ºª]",
            rf"(?<=[a-z]){_OTHER_SCRIPT}|{_OTHER_SCRIPT}(?=[a-z])",
            rf"(?<!{_LETTER})(?![àèéåáíóôįавиійжкосуяєзήηο])(?=[^\0-\x7f]){_LETTER}(?!{_LETTER}|\.)",  # is no word
            r"\b[èìòùðñãõßëïąęěůğńьыъς]\w|[ìù]\w|ò[aeiou]|è[aeiou]|ñ(?![aeiouáéíóú])|[aeiou]æ\b",
            r"(?<=\w{4})ê\b|õ\b|æ[aeiou]|œ(?![uid])|èk|(?<=[^\Waeiou])ë",
            r"(?<![a-zç])ã|ã[^oes\W]|(?<=[aeiou])ø[aeiouáíéý]|ø[áí]|ů[aeiou]",
            r"(?<=[^\Waeiouyáéíóúýrnlšž])[čć](?=[^\Waeiouyáéíóúýaąęėįųū])",
            r"(?<![aeıioöuü])ğ|[áéíóú]\w*ı|[ςםןףךץة]\w|(?<=[^\W\d])[מנצכ]\b|[άέήίόύώ]\w*[άέήίόύώ]",
        )
    )
)
_CROWDED = re.compile(r"(?<=[^\0-\x7f\xa0])[¡-¬®-º¼-¿×•€]|[¡-ª¬-¿×•€](?=[^\0-\x7f\xa0])")
_SIGN, _FOREIGN, _NO_LETTER, _ODD, _IN_A_RUN, _BESIDE_A_SIGN, _ANY_BYTE = 2.5, 8, 11, 6, 2.5, 4, log(128)  # costs
_SURE, _SURE_IF_USUAL = 0.9, 0.75  # chances
_MOST_WORDS = 200


class Guess(NamedTuple):
    page: str
    sure: bool


def guess(content: bytes) -> Guess:
    """The likeliest page of a text that holds bytes beyond ASCII."""
    content = re.sub(rb"(?<=[a-z])\xad(?=[a-z])", b"", content)  # a soft hyphen, in most pages
    pieces = dict.fromkeys(re.findall(rb"[@-\xff]{1,60}", content))  # @ to ~ may end a character of two bytes
    sample = b" ".join([piece for piece in pieces if not piece.isascii()][:_MOST_WORDS])
    costs: list[tuple[float, str]] = []
    for letters, pages in _LANGUAGES.items():
        costs += [(cost + _cost(sample.decode(page, "replace"), letters), page) for page, cost in pages.items()]
    costs += [(cost + _wide_cost(sample, page, ranges), page) for page, (cost, ranges) in _WIDE.items()]
    least = min(costs)[0]
    chances: dict[str, float] = defaultdict(float)
    page_of: dict[str, str] = {}
    for cost, page in sorted(costs):
        page_of.setdefault(text := sample.decode(page, "replace"), page)
        chances[text] += exp(least - cost)
    best = max(chances, key=lambda text: chances[text])
    unknown = exp(min(least - _ODD - _ANY_BYTE * sum(byte > 127 for byte in sample), 50))  # a page that is not listed
    if unknown > chances[best] and re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        detected = from_bytes(content).best()
        return Guess(detected.encoding if detected else page_of[best], sure=False)
    needed = _SURE_IF_USUAL if page_of[best] == "cp1252" else _SURE
    return Guess(page_of[best], sure=chances[best] >= needed * (sum(chances.values()) + unknown))


def _cost(text: str, letters: str) -> float:
    costs = _letter_costs(letters)
    small, cost = _spelling(text)
    cost += sum(costs.get(each, _FOREIGN if each.isalpha() else _NO_LETTER) for each in small if each > "\x7f")
    cost += _BESIDE_A_SIGN * len(_CROWDED.findall(small))
    if "ı" not in letters:  # only Turkish has ç before any letter
        cost += _ODD * len(re.findall(r"ç[^\Waouãõâúó]", small))
    if letters[0] < "\u0370":  # where most letters are ASCII
        cost += _IN_A_RUN * len(re.findall(r"(?<=[À-ž])[À-ž]", small.replace("çã", "ç").replace("çõ", "ç")))
    return cost


def _spelling(text: str) -> tuple[str, float]:
    """The words in small letters, and what their symbols, capitals and misplaced letters cost."""
    text, symbols = _SYMBOL.subn(" ", text)
    small = text.replace("İ", "ı").lower()
    pairs = (pair for pair in pairwise(text) if not (pair[0] + pair[1]).isascii())
    capitals = sum(first.islower() and second.isupper() and first not in "µßºª" for first, second in pairs)
    return small, _SIGN * symbols + _ODD * (capitals + len(_MISPLACED.findall(small.replace("µ", "u"))))


@cache
def _letter_costs(letters: str) -> dict[str, float]:
    """Frequencies fall off with rank, to about a twentieth of the first."""
    falls = [min(3, len(letters) / 5) * rank / len(letters) for rank in range(len(letters))]
    scale = log(sum(exp(-fall) for fall in falls))
    return dict.fromkeys(_SIGNS, _SIGN) | {letter: scale + fall for letter, fall in zip(letters, falls, strict=True)}


def _wide_cost(sample: bytes, page: str, ranges: list[tuple[int, int, float]]) -> float:
    text = sample.decode(page, "replace")
    total: float = _ODD * (len(re.findall(r"[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", text)) + 3 * text.count("\ufffd"))
    for character in re.findall(r"[^\0-\x7f]", text):
        code = int.from_bytes(character.encode(page, "replace"))
        total += next((cost for first, last, cost in ranges if first <= code <= last), _NO_LETTER + 1)
    return total
