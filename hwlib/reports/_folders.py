"""Writing into the user's output folder, so that a failure at any point loses nothing."""

import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hwlib.reports._execute import ReportError

# What a report folder knows of itself: its files, and what the index and a rerun need.
_RECORD = ".hwlib.json"


def read_record(folder: Path) -> dict[str, Any]:
    """The record of the report in `folder`; empty if there is none."""
    try:
        record = json.loads((folder / _RECORD).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def write_record(folder: Path, **facts: Any) -> None:
    """Note `facts`, and the files that are now in `folder`."""
    files = sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())
    (folder / _RECORD).write_text(json.dumps({"files": files, **facts}), encoding="utf-8")


def _spare(path: Path) -> Path:
    return path.with_name(f"_{uuid.uuid4().hex[:12]}.partial")


def write_file(path: Path, text: str) -> None:
    """Replace a file in one step."""
    spare = _spare(path)
    try:
        spare.write_bytes(text.encode("utf-8", errors="replace"))
        spare.replace(path)
    finally:
        spare.unlink(missing_ok=True)


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """An empty folder, which takes the place of `folder` if the block ends well.

    Files that the user has added to the earlier report are carried over.
    """
    if folder.is_symlink() or folder.is_file():
        raise ReportError(f"{folder} is in the way of the report: it is not a plain folder")
    new, old = _spare(folder), folder.with_name(f"_{folder.name}.previous")
    if old.is_dir() and not folder.exists():  # The process was killed between the two renames.
        old.rename(folder)
    new.mkdir(parents=True)
    try:
        yield new
        if folder.exists():
            _carry_over(folder, new)
            shutil.rmtree(old, ignore_errors=True)
            folder.rename(old)
        new.rename(folder)
    finally:
        if old.is_dir() and not folder.exists():
            old.rename(folder)
        for leftover in (new, old):
            shutil.rmtree(leftover, ignore_errors=True)


def _carry_over(folder: Path, new: Path) -> None:
    ours = set(read_record(folder).get("files", ()))

    def replaced(parent: str, names: list[str]) -> list[str]:
        here = Path(parent).relative_to(folder)
        return [
            name
            for name in names
            if (here / name).as_posix() in ours
            or (new / here / name).is_file()
            or (Path(parent, name).is_symlink() and (new / here / name).exists())
        ]

    shutil.copytree(folder, new, symlinks=True, ignore=replaced, dirs_exist_ok=True)
