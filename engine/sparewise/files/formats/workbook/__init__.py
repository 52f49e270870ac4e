"""Workbooks to grids of cells, and text as a workbook can hold it.

Each format's module reads a workbook into `Sheet`s, and is imported, with its libraries, only when one is read.
"""

import io
import re
import zipfile

from sparewise.files.formats.grid import Grid
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPEN_DOCUMENT = {"content.xml", "encrypted-package"}
# xlsx spells a character that XML forbids as _x0007_, and so must also spell the underscore of such a text.
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def is_workbook(content: bytes) -> bool:
    """Whether the file is packed as workbooks are. `sheets` says so if it is some other document."""
    return content.startswith((_ZIP, _COMPOUND))


def storable(text: str) -> str:
    """The text as a cell can hold it. `sheets` undoes this."""
    return _FORBIDDEN.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def sheets(content: bytes) -> dict[str, Grid]:
    """The cells of every visible sheet."""
    try:
        return _sheets(content)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage fails in every way that a library can, and calamine's panic is no Exception
        raise InputError(
            f"The file is not a readable xlsx, xls or ods workbook, and may be damaged ({str(error)[:80]}). "
            "Open it in a spreadsheet, and save it again as xlsx or CSV."
        ) from None


def _sheets(content: bytes) -> dict[str, Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    from sparewise.files.formats.workbook import formulas, ods, sheet, xls, xlsx

    if content.startswith(_COMPOUND):
        visible = xls.sheets(content)
    else:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
                raise LimitError(f"The workbook unpacks to more than the limit of {limits.UNPACKED_BYTES // 10**6} MB.")
            measured = (ods if _OPEN_DOCUMENT & set(archive.namelist()) else xlsx).Workbook(archive).sheets()
        # calamine lays a sheet out whole however far apart its cells are, and so comes after the limits
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            shown = {listed.name for listed in book.sheets_metadata if listed.visible == SheetVisibleEnum.Visible}
            for each in (visible := [each for each in measured if each.name in shown]):
                each.values = book.get_sheet_by_name(each.name).to_python(skip_empty_area=False)
    found = {}
    for each in visible:
        out_of_date = formulas.check(each)
        found[each.name] = sheet.grid(each)
        found[each.name].warnings += out_of_date
    return found
