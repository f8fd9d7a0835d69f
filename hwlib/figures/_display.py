"""The few verbs with which a notebook speaks to its reader, and to the report around it."""

import base64
import math
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import display

from hwlib import ValidityWarning
from hwlib.figures._explorer import Explorer, is_live
from hwlib.figures._export import export
from hwlib.figures._style import SCREEN_DPI, WIDTH, Picture, use_style

_STILL_DPI = 120
_show_warning = warnings.showwarning
_cautions: set[tuple[int | None, str]] = set()  # Each is shown once in each run of a cell.


def setup() -> None:
    """Apply the house style, and show validity warnings as sentences."""
    use_style()
    warnings.showwarning = _caution


def _caution(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
    said = (getattr(get_ipython(), "execution_count", None), str(message))
    if not issubclass(category, ValidityWarning):
        _show_warning(message, category, *where, **more)
    elif said not in _cautions:
        _cautions.add(said)
        _markdown(f"> **Caution:** {literal(str(message))}", warning=str(message))


def literal(text: str) -> str:
    """Markdown that shows `text` as it is, for words that come from the user."""
    text = re.sub(r"[\\`*_\[\]<>&|~]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
    return text.replace("$", "＄")  # JupyterLab takes even an escaped dollar for mathematics.


def _markdown(text: str, **facts: Any) -> None:
    metadata = {"hwlib": facts} if facts else {}
    display({"text/markdown": text, "text/plain": text}, metadata=metadata, raw=True)


def say(text: str) -> None:
    """Show a sentence in Markdown, so that the numbers in it can be computed."""
    _markdown(text)


def show(item: Picture | Explorer) -> None:
    """Show a picture, or an explorer: live under a person's hands, and as a still in batch runs."""
    if isinstance(item, Picture):
        _show_picture(item)
    elif is_live():
        widget = item.widget()
        # The picture beside the widget is what viewers without a kernel show.
        bundle, metadata = _bundle(item.picture, SCREEN_DPI)
        display(widget._repr_mimebundle_() | bundle, metadata=metadata, raw=True)
    else:
        _show_picture(item.still())
        _markdown(f"*{literal(item.caption())}*")


def _bundle(picture: Picture, dpi: int) -> tuple[dict[str, Any], dict[str, Any]]:
    png = base64.b64encode(picture.png(dpi)).decode("ascii")
    metadata = {
        "image/png": {"width": round(WIDTH * SCREEN_DPI), "alt": picture.alt},
        "hwlib": {"figure": picture.name},
    }
    return {"image/png": png, "text/plain": f"Figure: {picture.name}"}, metadata


def _show_picture(picture: Picture) -> None:
    bundle, metadata = _bundle(picture, _STILL_DPI)
    if folder := os.environ.get("HWLIB_FIGURES"):  # set by `hwlib report`
        export(picture, Path(folder))
    display(bundle, metadata=metadata, raw=True)


def require(condition: object, message: str) -> None:
    """Stop the notebook with a `ValueError` unless the parameters meet a condition."""
    if not condition:
        raise ValueError(message)


def check(
    claim: str, value: Any, expected: Any = None, *, rtol: float = 0.0, atol: float = 0.0
) -> None:
    """Print a claim if it holds, and stop the notebook if it does not.

    Alone, `value` is a truth value or a SymPy expression that must simplify to zero. With
    `expected`, the two must agree within ``atol + rtol * abs(expected)``, element by element.
    """
    if expected is not None:
        error = np.abs(np.asarray(value, complex) - np.asarray(expected, complex))
        holds = error.size > 0 and np.all(error <= atol + rtol * np.abs(expected))
        found = f"the two sides differ by {np.max(error, initial=0):.3g}"
        how = f" (to {max(rtol, atol):g})" if rtol or atol else ""
    elif isinstance(value, bool | np.bool_):
        holds, found, how = value, "it is false", ""
    else:
        import sympy

        if not isinstance(value, sympy.Expr | sympy.MatrixBase):
            raise TypeError("check needs an expected value, a truth value or a SymPy expression")
        rest = sympy.Matrix([value])
        for _ in range(2):  # One pass can stop a step short of zero.
            rest = rest.applyfunc(lambda e: e if e == 0 else sympy.simplify(e))
        holds, found, how = all(e == 0 for e in rest), f"what remains is {list(rest)}", " (SymPy)"
    if not holds:
        raise AssertionError(f"Check failed: {claim}: {found}")
    print(f"✓ {claim}{how}")


def _cell(value: Any, digits: int) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer) or 10**digits <= abs(value) < 1e12:
        text = f"{value:,.0f}".replace(",", "\N{NARROW NO-BREAK SPACE}")
    else:
        text = f"{value + 0.0:.{digits}g}"
    return text.replace("inf", "∞").replace("-", "−")


def _rows(head: Sequence[str], rules: Sequence[str], body: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, rules, *body])


def table(columns: Mapping[str, Any], *, digits: int = 5) -> None:
    """Show a table, given as heading → column of numbers or Markdown."""
    rules = [":--" if isinstance(next(iter(c)), str) else "--:" for c in columns.values()]
    body = [[_cell(v, digits) for v in row] for row in zip(*columns.values(), strict=True)]
    _markdown(_rows(list(columns), rules, body))


def results(**entries: tuple[str, Any, str]) -> None:
    """Show results as a table, and keep them for a report's results.json.

    Each entry is ``key=(description, value, unit)``; a value is a real number or a word.
    """
    values, body = {}, []
    for key, (description, value, unit) in entries.items():
        value = np.asarray(value).item()
        if isinstance(value, complex) or value != value:
            raise ValueError(f"the result {key} is not a real number: {value}")
        values[key] = str(value) if value in (math.inf, -math.inf) else value
        body.append((description, literal(value) if isinstance(value, str) else value, unit))
    body = [(description, _cell(value, 6), unit) for description, value, unit in body]
    _markdown(_rows(("Quantity", "Value", "Unit"), (":--", "--:", ":--"), body), results=values)
