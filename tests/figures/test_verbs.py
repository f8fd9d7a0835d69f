import csv
import math

import numpy as np
import pytest
import sympy

from hwlib._numerics.checks import warn
from hwlib.figures import _display, check, results, show, table
from hwlib.figures._explorer import Choice, Explorer, Slider
from hwlib.figures._style import new_figure

x = sympy.Symbol("x")


@pytest.fixture
def shown(monkeypatch):
    calls = []
    monkeypatch.setattr(
        _display, "display", lambda data, metadata, raw: calls.append((data, metadata))
    )
    return calls


@pytest.fixture
def explorer():
    picture, axes = new_figure("root", "A square root.")
    (line,) = axes.plot([0, 1], [0, 1], label="root")

    def update(height, sign):
        if height < 0:
            raise ValueError("height must be <b>at least</b> 0")
        if height > 3:
            warn("that is high")
        line.set_ydata([0, math.sqrt(height) * (1 if sign == "plus" else -1)])

    height = Slider("Height (m)", -1.0, 4.0, 1.0, 0.5, play=True)
    return Explorer(picture, update, height=height, sign=Choice("Sign", ("plus", "minus"), "plus"))


@pytest.mark.parametrize(
    "arguments",
    [(1.0, 1.1), (math.nan, 1.0), ([], []), ([1, 2], [1, 3]), (False,), (sympy.sin(x) - x,)],
)
def test_a_false_claim_raises(arguments):
    with pytest.raises(AssertionError, match="Check failed: the claim"):
        check("the claim", *arguments, rtol=1e-3)


def test_a_true_claim_is_printed(capsys):
    check("numbers", 1 + 1e-10j, 1, rtol=1e-9)
    check("symbols", sympy.sin(x) ** 2 + sympy.cos(x) ** 2 - 1)
    assert capsys.readouterr().out == "✓ numbers (to 1e-09)\n✓ symbols (SymPy)\n"


def test_a_bare_number_is_no_claim():
    with pytest.raises(TypeError):
        check("the expected value was forgotten", 0.5)


def test_results_are_strict_json_and_never_nan(shown):
    results(a=("A", np.float64(1.5), "m"), b=("B", math.inf, "N"), c=("C", "<i>", ""))
    assert shown[0][1]["hwlib"]["results"] == {"a": 1.5, "b": "inf", "c": "<i>"}
    assert "<i>" not in shown[0][0]["text/markdown"]
    with pytest.raises(ValueError, match="lift is not a real number"):
        results(lift=("Lift", math.nan, "N"))


def test_table_rounds_and_keeps_large_numbers_plain(shown):
    table({"x": [-0.123456, -0.0], "y": [1234567.0, 2]}, digits=3)
    assert shown[0][0]["text/markdown"].splitlines()[2:] == [
        "| −0.123 | 1\u202f234\u202f567 |",
        "| 0 | 2 |",
    ]


def test_live_explorer_follows_its_controls_and_explains_the_impossible(explorer):
    first, second, frame, remark = explorer.widget().children
    (slider, player), (sign,), (image,) = first.children, second.children, frame.children
    before = bytes(image.value)
    sign.value = "minus"
    assert bytes(image.value) != before
    slider.value = -1
    assert image.layout.display == "none"
    assert "height must be &lt;b&gt;at least" in remark.value
    player.value = 10
    assert (slider.value, image.layout.display, remark.value) == (4, None, "Caution: that is high")


def test_batch_run_shows_a_still_and_lets_errors_through(explorer, shown, monkeypatch, tmp_path):
    monkeypatch.setenv("HWLIB_FIGURES", str(tmp_path))
    show(explorer)
    assert set(shown[0][0]) == {"image/png", "text/plain"}
    assert "<svg" in (tmp_path / "root.svg").read_text(encoding="utf-8")
    rows = list(csv.DictReader((tmp_path / "root.csv").read_text(encoding="utf-8").splitlines()))
    assert [(r["curve"], r["x"], r["y"]) for r in rows] == [("root", "0", "0"), ("root", "1", "1")]
    explorer.start["height"] = -1
    with pytest.raises(ValueError, match="height"):
        show(explorer)


def test_a_field_is_exported_on_its_grid(shown, monkeypatch, tmp_path):
    monkeypatch.setenv("HWLIB_FIGURES", str(tmp_path))
    picture, (left, right) = new_figure("map", "Two maps.", columns=2)
    left.imshow([[1, 2], [3, 4]], extent=(0, 4, 10, 14))
    right.pcolormesh([1, 3], [13, 11], [[1, 2], [3, 4]])
    show(picture)
    for name in ("map.field1.csv", "map.field2.csv"):
        assert (tmp_path / name).read_text(encoding="utf-8").split() == [",1,3", "13,1,2", "11,3,4"]
