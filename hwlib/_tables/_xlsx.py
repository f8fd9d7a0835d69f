"""The sheets of an Excel workbook as tables of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import repeat
from typing import Any

from hwlib._tables._table import MAX_CELLS, Row, Table, too_many_cells

_LAST_ROW = 1_048_576


def read_sheets(data: bytes, name: str, limit: int) -> list[Table]:
    """The visible sheets, beginning with the one that was open when the file was saved."""
    has_formulas = _inspect(data, name, limit)
    with _refusing_damage(name):
        sheets = _cells(data, has_formulas)
    if sheets is None:
        raise too_many_cells(name)
    tables = []
    for title, rows, unsaved in sheets:
        table = Table(f"{name}, sheet {title!r}" if len(sheets) > 1 else name, rows, None)
        if unsaved:
            raise ValueError(
                f"{table.where(Row(unsaved[0], ()), unsaved[1])}: the formula has no saved value; "
                "open the workbook in a spreadsheet program and save it again"
            )
        tables.append(table)
    return tables


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's remarks on styles that it drops
            yield
    except Exception as error:  # zipfile, the XML parser and openpyxl each have kinds of their own
        raise ValueError(f"{name} is a damaged workbook: {error!s:.100}") from None


def _inspect(data: bytes, name: str, limit: int) -> bool:
    """Refuse what is too large before any XML is parsed, and say whether there are formulas."""
    with _refusing_damage(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
    with archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise ValueError(
                f"{name} is a zip archive but no xlsx workbook; unpack it, or save as xlsx or CSV"
            )
        # zipfile never unpacks more of a member than its declared size.
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise ValueError(
                f"{name}, once unpacked, is larger than the limit of {limit / 1e6:g} MB"
            )
        with _refusing_damage(name):
            parts = [archive.read(part) for part in archive.infolist()]
    if any(b"<!ENTITY" in part for part in parts):
        raise ValueError(f"{name} is a damaged workbook: it declares XML entities")
    if sum(part.count(tag) for part in parts for tag in (b"<c ", b"<c>", b"<c/")) > MAX_CELLS:
        raise too_many_cells(name)
    return any(re.search(rb"<(?:\w{1,8}:)?f[ >]", part) for part in parts)


def _cells(
    data: bytes, has_formulas: bool
) -> list[tuple[str, list[Row], tuple[int, int] | None]] | None:
    """Each sheet's title, rows and first formula without a value; None if there are too many."""
    from openpyxl import load_workbook

    def load(values: bool) -> Any:
        return closing(load_workbook(io.BytesIO(data), read_only=True, data_only=values))

    def rows_of(sheet: Any) -> Any:
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        return sheet.iter_rows()

    sheets, count = [], 0
    with load(True) as book, load(False) as source:
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in sorted(visible, key=lambda sheet: sheet is not book.active):
            rows, unsaved = [], None
            formulas = rows_of(source[sheet.title]) if has_formulas else repeat(())
            for number, (cells, typed) in enumerate(zip(rows_of(sheet), formulas, strict=False), 1):
                if (count := count + len(cells)) > MAX_CELLS or number > _LAST_ROW:
                    return None
                for column, (cell, formula) in enumerate(zip(cells, typed, strict=False)):
                    if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                        unsaved = unsaved or (number, column)
                texts = [_text(cell.value) for cell in cells]
                while texts and not texts[-1]:
                    texts.pop()
                if texts:
                    rows.append(Row(number, tuple(texts)))
            sheets.append((sheet.title, rows, unsaved))
    return sheets


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else str(value).strip()
