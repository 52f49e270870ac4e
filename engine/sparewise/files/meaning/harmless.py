"""Whether a column that no step of reading has used can be passed over without a warning.

The lists here are of what is known to be harmless, so a word that they lack costs a warning and never a wrong answer.
A column of numbers is harmless only if its whole header is known. For a column of words, one known word is enough.
"""

import re
from collections.abc import Collection, Sequence

from sparewise.files.meaning.columns import BLANKS
from sparewise.files.meaning.vocabulary import words_of
from sparewise.support.numbers import whole_numbers, written


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


#: What names or numbers a thing, and what says who made it, when and how.
_RECORDS = _words(
    """id ids identifier identification identity tag tags code codes ref refs reference references designator des refdes
    serial sn pn mpn ipn cpn sku ean upc gtin nsn cage lcn lcsc digikey mouser farnell ata kks wbs barcode drawing dwg
    sheet page row seq sequence index idx key uid uuid rev revision version ver issue eco ecn date dates year dated
    updated created modified timestamp remark remarks comment comments note notes description desc text details name
    label title source sources origin basis link url datasheet document doc manufacturer mfr mfg mfgr maker make brand
    vendor supplier distributor oem model family country owner author responsible responsibility engineer analyst
    reviewer approved checked department project customer contract site plant room building bin location slot address
    hersteller lieferant bemerkung kommentar artikelnummer sachnummer datum fabricant fournisseur remarque commentaire
    fabricante proveedor observaciones"""
)
#: What a part is like. A price and a failure rate already allow for these.
_PROPERTIES = _words(
    """value values tolerance tol voltage volts rating rated resistance capacitance inductance pins pitch package
    footprint case size material finish colour color dielectric technology rohs reach msl eccn hts lifecycle
    warranty currency uom diameter width height"""
)
#: How bad a failure is, and what is done about it. Every failure counts, whatever these say.
_JUDGEMENTS = _words(
    """severity sev occurrence occ occur detection det detectability rpn criticality critical crit risk priority rank
    ranking consequence consequences effect effects cause causes mechanism likelihood diagnostic sff sil asil dal"""
)
#: Headers that are harmless above words, although the same header above numbers may be anything.
_SORTS = _words(
    """type types category categories class classification commodity kind function functions purpose method methods
    action actions recommendation recommendations recommended mitigation control controls provision provisions safeguard
    safeguards symptom symptoms indication phase hazard safety status procurement buy mounting mount side layer
    discipline trade crew compliance compliant interface detectable detected diagnostics series"""
)
#: The conditions of a prediction, which its rates allow for unless they are base rates.
CONDITIONS = _words("environment env temperature temp ambient junction tj ta stress quality grade")
#: The columns of a failure mode sheet that weigh a mode's effect: S, O and D, and β, t, Cm and Cr of MIL-STD-1629.
OF_EFFECTS = _words("s o d ap β beta t cm cr dc coverage probability prob")
_BESIDE = _words(
    """the of for and or to by part item component equipment asset device product stock catalog catalogue order no nr
    num number level class category failure mode data new old initial revised residual current final local next higher
    end system overall potential score coverage ratio power last install installation manufacture internal alt
    alternate max operating"""
)
_OF_AMOUNTS = re.compile(r"(?i)^\s*(#|n[or]\.? |num(ber)? )|\b(per|each|in)\b|/\s*(unit|system|assy|assembly)")
_A_NUMBER_ALONE = re.compile(r"(?i)(part|item|stock|order|catalog(ue)?|article|asset|find|line)\W*(#|no\b|nr\b|num)")
_A_DATE = re.compile(
    r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d\d){1,2}"
    r"|(?:\d\d?[- ])?[a-z]{3,9}\.?[- ](?:\d\d?,? )?\d{2,4})"
    r"(?:[ t]\d\d?:\d\d.*)?",
    re.IGNORECASE,
)
_A_FIGURE = re.compile(r"(?i)[x×] ?[\d.,]+|[~≈<>≤≥n]? ?[-+]?\d[\d.,:/ ]*(?:[-+–x×] ?\d[\d.,]*|oo\d+|of \d+)? ?\D{0,8}")
#: Words that say how a system is put together. They matter however seldom they repeat.
_OF_REDUNDANCY = _words("and or xor vote koon series parallel standby duty backup duplex")
_STATES = _OF_REDUNDANCY | _words(
    """not serial active hot cold warm spare primary secondary main reserve redundant simplex dual triple yes no y n x
    true false on off"""
)
_FEW, _SAMPLE = 12, 300


def is_harmless(header: str, texts: Sequence[str], also: Collection[str] = ()) -> bool:
    """`also` holds further words that are harmless in this table."""
    if not (filled := [text for text in texts if text not in BLANKS]):
        return True
    distinct = list(dict.fromkeys(filled))[:_SAMPLE]
    words = set(words_of(re.sub(r"[(\[].*[)\]]", " ", header)))
    known = {
        word for word in words if word in also or any(word in each for each in (_RECORDS, _PROPERTIES, _JUDGEMENTS))
    }
    if all(map(_A_DATE.fullmatch, distinct)):
        return True
    if 2 * sum(bool(written(text) or _A_FIGURE.fullmatch(text)) for text in distinct) >= len(distinct):
        named = bool(known or _A_NUMBER_ALONE.search(header)) and words - known <= _BESIDE
        return named and not _OF_AMOUNTS.search(header)
    states = {text.casefold().strip(".") for text in distinct} & _STATES
    if known or not words.isdisjoint(_SORTS):
        return states.isdisjoint(_OF_REDUNDANCY)
    few = len(distinct) <= _FEW and all(len(text.split()) <= 3 for text in distinct)
    return not (few and (bool(states) or 3 * len(distinct) <= 2 * len(filled) or 2 * len(filled) <= len(texts)))


def numbers_the_rows(texts: Sequence[str]) -> bool:
    """Whether the cells count up from the start, as 1, 2, 3 or 10, 20, 30 do."""
    numbers = whole_numbers(filter(None, texts), below=10**7)
    if len(numbers) < 2 or (step := numbers[1] - numbers[0]) not in (1, 10) or numbers[0] not in (0, step):
        return False
    return numbers == list(range(numbers[0], numbers[-1] + 1, step))
