"""An Open-PSA file as elements. No entity is expanded, and nothing outside the file is opened."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from sparewise.files.trees.logic import check_size
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError

_ROOTS = ("opsa-mef", "open-psa")
_OPENING = re.compile(rb"(?:\xef\xbb\xbf)?\s*+<")


def is_open_psa(content: bytes) -> bool:
    return bool(_OPENING.match(content)) and any(f"<{root}".encode() in content for root in _ROOTS)


def root_of(content: bytes, encoding: str | None = None) -> Element:
    if content.count(b"<") - content.count(b"</") > limits.TREE_ELEMENTS:
        raise LimitError(f"The file is past the limit of {limits.TREE_ELEMENTS:,} XML elements.")
    check_size(content.count(b"<define-gate"))
    builder, parser = TreeBuilder(), expat.ParserCreate(encoding)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, _refuse_declarations
    try:
        parser.Parse(content.removeprefix(b"\xef\xbb\xbf").lstrip(), True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise InputError(f"The file is not well-formed XML: {error}.") from None
    level = [root := builder.close()]
    if root.tag not in _ROOTS:
        raise InputError(f"The file is XML, but it starts with <{root.tag}>, where Open-PSA has <opsa-mef>.")
    for _ in range(limits.TREE_NESTING):
        if not (level := [child for each in level for child in each]):
            return root
        if any(tag.rpartition(":")[2] == "include" for tag in {each.tag for each in level}):
            raise InputError(
                "The file includes another, and outside references are not followed. Remove the <include>, and give "
                "the other file with --parts."
            )
    raise LimitError(f"The file's elements are nested past the limit of {limits.TREE_NESTING} levels. Use named gates.")


def _refuse_declarations(_name: str, system: str | None, public: str | None, has_declarations: bool) -> None:
    """Entities can be declared only here, or in the file that this names."""
    if system or public or has_declarations:
        what = "declares XML entities or other markup" if has_declarations else "has an outside reference"
        raise InputError(f"The file's DOCTYPE {what}, which is refused. Remove the DOCTYPE.")
