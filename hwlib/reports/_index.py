"""The files at the top of an output folder: index.html, and a batch's summary.csv."""

import csv
import io
from pathlib import Path
from typing import Any

from hwlib.reports import _folders, _html
from hwlib.reports._catalogue import notebooks
from hwlib.reports._execute import ReportError

FIRST_COLUMNS = ("name", "row", "status", "folder")
_LAST_COLUMNS = ("warnings", "error")
# The endings of result keys, each before any shorter one that it ends in.
_UNITS = {"n_m_per_m": "N m/m", "n_per_m": "N/m", "rad_per_s": "rad/s", "pa_s": "Pa s"}
_UNITS |= {"n_s": "N s", "m2": "m²", "m3": "m³", "n": "N", "j": "J", "w": "W", "percent": "%"}
_UNITS |= {unit: unit for unit in ("m", "s", "kg", "deg")}
# How to tell our files from the user's own of the same name.
_MARKS = {
    "index.html": b'name="generator" content="hwlib',
    "summary.csv": b"name,row,status,folder",
}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        # A spreadsheet may have saved the summary again with other separators.
        start = file.read(1000).replace(b";", b",")
    return _MARKS[path.name] in start


def prepare(output: Path, *names: str) -> None:
    """Make the output folder, unless writing the named files would destroy the user's own."""
    try:
        output.mkdir(parents=True, exist_ok=True)
        for path in (output / name for name in names):
            if path.exists() and not _is_ours(path):
                raise ReportError(f"{path} is not hwlib's: move it, or choose another folder")
    except OSError as error:
        raise ReportError(f"cannot write to {output}: {error.strerror}") from None


def _as_text(value: object) -> object:
    """A cell that no spreadsheet takes for a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def write_summary(output: Path, rows: list[dict[str, Any]]) -> None:
    """Write summary.csv, with a column for every key of the rows."""
    keys = dict.fromkeys(key for row in rows for key in row if key not in _LAST_COLUMNS)
    text = io.StringIO()
    writer = csv.DictWriter(text, [*keys, *_LAST_COLUMNS])
    writer.writeheader()
    writer.writerows({key: _as_text(value) for key, value in row.items()} for row in rows)
    _folders.write_file(output / "summary.csv", text.getvalue())


def _read_summary(path: Path) -> list[dict[str, Any]]:
    def value(key: str, cell: str) -> object:
        try:
            return cell.removeprefix("'") if key in FIRST_COLUMNS else float(cell)
        except ValueError:
            return cell.removeprefix("'")

    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = [row for row in csv.DictReader(file, restval="") if "folder" in row]
    return [{key: value(key, cell) for key, cell in row.items() if key} for row in rows]


def _heading(key: str) -> str:
    """A column's key as words, with its unit."""
    units = (b.parameters[key].unit for b in notebooks().values() if key in b.parameters)
    unit = next(units, "").strip("-")
    if not unit and (end := next((end for end in _UNITS if key.endswith(f"_{end}")), None)):
        key, unit = key.removesuffix(f"_{end}"), _UNITS[end]
    return key.removesuffix("_deg").replace("_", " ") + (f" ({unit})" if unit else "")


def write_index(output: Path) -> None:
    """Link the reports that are in `output`, and compare the cases of its summary."""
    records = {name: _folders.read_record(output / name) for name in notebooks()}
    books = [(notebooks()[name], record.get("cover")) for name, record in records.items() if record]
    summary = output / "summary.csv"
    cases = _read_summary(summary) if _is_ours(summary) else []
    keys = [key for key in (cases[0] if cases else ()) if key not in FIRST_COLUMNS + _LAST_COLUMNS]
    # What all the finished cases share stands apart, so that their differences are in sight.
    done = [case for case in cases if case["folder"]]
    same = [key for key in keys if len(done) > 1 and all(c[key] == done[0][key] for c in done)]
    page = _html.fill(
        "index.html",
        books=books,
        cases=cases,
        columns={key: _heading(key) for key in keys if key not in same},
        shared={_heading(key): done[0][key] for key in same},
    )
    _folders.write_file(output / "index.html", page)
