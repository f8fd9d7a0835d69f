"""Rows of text cells, and the numbers that they spell."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

MAX_CELLS = 2_000_000

_SIGNS = str.maketrans("−–－＋．，\u00a0\u202f\u2009’", "---+.,   '")
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_INFINITE = re.compile(r"[+-]?(?:inf|infinity|∞)", re.IGNORECASE)
_LONGEST_NUMBER = 100


def spells_number(cell: str) -> bool:
    """Whether the text is a number, with either decimal mark."""
    if len(cell) > _LONGEST_NUMBER:
        return False
    cell = cell if cell.isascii() else cell.translate(_SIGNS)
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell) or _INFINITE.fullmatch(cell))


def too_many_cells(name: str) -> ValueError:
    return ValueError(f"{name} has more than the limit of {MAX_CELLS:,} cells")


class Row(NamedTuple):
    """A row under its number in the file, from 1. Cells are stripped, and the last is not empty."""

    number: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        """The cell in a column counted from 0; empty beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """The rows of a file that are not empty.

    `name` is the file's, with the sheet's if there are several. `separator` is " " for columns
    parted by blanks, "" for a single column, and None for a workbook.
    """

    name: str
    rows: list[Row]
    separator: str | None

    is_number = staticmethod(spells_number)

    def where(self, row: Row, column: int) -> str:
        """A cell as the user would look for it: "hull.csv, row 3, column 2 (B3)"."""
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{self.name}, row {row.number}, column {column + 1} ({letters}{row.number})"

    def number(self, cell: str) -> float | None:
        """The number in a cell, or None if it is empty or text. "inf" is a number, "nan" is text.

        Raises
        ------
        ValueError
            For the likes of "1,250", unless the rest of the table shows what the mark means.
        """
        if len(cell) > _LONGEST_NUMBER:
            return None
        text = cell if cell.isascii() else cell.translate(_SIGNS)
        if either := _EITHER.fullmatch(text):
            return self._decimal_or_thousands(text, either[1])
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", ".").lower().replace("d", "e"))
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        if _INFINITE.fullmatch(text):
            return -math.inf if text.startswith("-") else math.inf
        return None

    def _decimal_or_thousands(self, text: str, mark: str) -> float:
        decimal, thousands = self._marks
        usual = mark == "." or self.separator == ";"
        if mark not in thousands and (mark in decimal or (usual and not decimal)):
            return float(text.replace(",", "."))
        if mark in thousands and mark not in decimal:
            return float(text.replace(mark, ""))
        raise ValueError(
            f"{text!r} may mean {float(text.replace(',', '.')):g} or {text.replace(mark, '')}; "
            "write numbers without a thousands separator, and with one kind of decimal mark"
        )

    @cached_property
    def _marks(self) -> tuple[set[str], set[str]]:
        """The marks that some cell shows to be decimal, and to part thousands."""
        decimal: set[str] = {"."} if self.separator is None else set()
        thousands: set[str] = set()
        for cell in {cell for row in self.rows for cell in row.cells}:
            if len(cell) > _LONGEST_NUMBER or _EITHER.fullmatch(cell):
                continue
            if _PLAIN.fullmatch(cell):
                decimal.update(mark for mark in ".," if mark in cell)
            elif self.separator is not None and (grouped := _GROUPED.fullmatch(cell)):
                thousands.add(grouped[1])
                decimal.update(grouped[2] or "")
        return decimal, thousands
