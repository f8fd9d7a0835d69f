import json
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hwlib import _bundle, _lab, reports
from hwlib.reports import _folders, _pdf

pytestmark = pytest.mark.usefixtures("square")


def text(path):
    return Path(path).read_text(encoding="utf-8")


def strict_json(path):
    return json.loads(text(path), parse_constant=pytest.fail)


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def test_report_folder(hwlib):
    Path("case.yaml").write_text(
        "side: 1\ncount: 010\ndepth: .inf\ntext_file:\n", encoding="utf-16"
    )
    Path("random.py").write_text("raise SystemExit('imported from the folder of the user')")
    status, printed = hwlib("report", "-f", "case.yaml", "-p", "side", "2e2", "-o", "o {u} t")
    assert status == 0
    assert "Caution: square: a <big> square" in printed
    folder = Path("o {u} t", "square")
    document = strict_json(folder / "results.json")
    assert list(document) == ["format", "version", "parameters", "results"]
    assert document["parameters"]["depth"] == "inf"
    assert document["results"]["area_m2"] == 400000
    assert (
        strict_json(folder / "report.ipynb")["metadata"]["papermill"]["parameters"]["side"] == 200
    )
    page = text(folder / "report.html")
    for expected in ("<math", "(1.1)", "a &lt;big&gt; square", "✓ a check", "See waves."):
        assert expected in page
    assert 'href="square/report.html"' in text(folder.parent / "index.html")


def test_short_report_keeps_user_text_as_text():
    nasty = '<script>alert(1)</script> "; import os # \\ \n é'
    folder = reports.build("square", {"mishap": nasty}, code=False)
    assert strict_json(folder / "results.json")["results"]["quote"] == nasty
    page = text(folder / "report.html").split("<body>")[1]
    assert ">The curves</h2>" in page
    for absent in ("<script", "derivation", "✓", "pathlib"):
        assert absent not in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sqare"], "unknown notebook 'sqare'. Did you mean 'square'?"),
        (["-p", "sid", "1"], "unknown parameter 'sid'. Did you mean 'side'?"),
        (["-p", "side", "big"], "side must be a number (in m), got 'big'"),
        (["-p", "side", "nan"], "side must be a number"),
        (["-p", "count", "2.5"], "count must be a whole number"),
        (["-p", "filled", "maybe"], "filled must be true or false"),
        (["-f", "none.yaml"], "there is no file none.yaml"),
        (["--cases", "cases.csv"], "--cases needs exactly one notebook"),
        (["-j", "0"], "Invalid value for '-j'"),
    ],
)
def test_bad_arguments_are_named_before_anything_is_written(hwlib, arguments, message):
    status, printed = hwlib("report", *arguments)
    assert status != 0
    assert message in printed
    assert not snapshot(".")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("side: [1, 2]", "line 1: a parameter takes a single value"),
        ("side: 1\nside: 2", "line 2: side is given twice"),
        ("side = 1", "must hold lines of the form"),
        ("side: 1\n  depth: 2", "line 2, is not valid YAML"),
    ],
)
def test_bad_parameter_file(hwlib, content, message):
    Path("case.yaml").write_text(content)
    assert message in hwlib("report", "-f", "case.yaml")[1]


def test_python_values_keep_their_types(square):
    given = {"side": 3, "count": 2.0, "filled": True, "text_file": Path("a"), "depth": math.inf}
    assert list(map(type, square.convert(given).values())) == [float, int, bool, str, float]
    with pytest.raises(ValueError, match="side must be a number"):
        square.convert({"side": True})


def test_failures_leave_the_earlier_report_whole(hwlib):
    reports.build("square")
    before = snapshot("reports")
    for key, value, message in [
        ("side", "-1", "Error: square: side must be positive, got -1.0"),
        ("mishap", "callback", "ZeroDivisionError"),
        ("mishap", "interact", "ZeroDivisionError"),
        ("mishap", "crash", "kernel stopped"),
    ]:
        status, printed = hwlib("report", "-p", key, value)
        assert (status, message in printed, "Traceback" in printed) == (1, True, False), printed
        assert snapshot("reports") == before


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_interruption_stops_the_kernel_and_leaves_the_earlier_report():
    Path("reports/square").mkdir(parents=True)
    Path("reports/square/report.html").write_text("earlier")
    before = snapshot("reports")
    program = (
        "import pathlib, signal; from hwlib import _bundle, cli; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"_bundle.NOTEBOOKS = pathlib.Path({str(_bundle.NOTEBOOKS)!r}); cli.main()"
    )
    command = [sys.executable, "-c", program, "report", "-p", "mishap", "hang"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as run:
        while run.poll() is None and not (Path("started").exists() and text("started")):
            time.sleep(0.1)
        run.send_signal(signal.SIGINT)
        assert b"Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == 1
    assert snapshot("reports") == before
    with pytest.raises(ProcessLookupError):
        os.kill(int(text("started")), 0)


def test_replacing_keeps_the_users_files_and_drops_stale_ones():
    for names in (["a.svg", "b.svg"], ["a.svg"]):
        with _folders.replacing(Path("report").absolute()) as new:
            (new / "figures").mkdir()
            for name in names:
                (new / "figures" / name).write_text(str(len(names)))
            _folders.write_record(new)
        if len(names) == 2:
            Path("report/figures/mine.txt").write_text("mine")
    found = {path.name: text(path) for path in Path("report/figures").iterdir()}
    assert found == {"a.svg": "1", "mine.txt": "mine"}
    assert [path.name for path in Path().iterdir()] == ["report"]


def test_a_foreign_index_is_not_overwritten():
    Path("index.html").write_text("my home page")
    with pytest.raises(reports.ReportError, match="is not hwlib's"):
        reports.build("square", output=".")
    assert text("index.html") == "my home page"


def test_pdf_without_a_browser_says_what_to_install(hwlib, monkeypatch):
    monkeypatch.delenv("HWLIB_BROWSER", raising=False)
    monkeypatch.setattr(_pdf.shutil, "which", lambda _: None)
    status, printed = hwlib("report", "--pdf")
    assert status == 1
    assert "apt install chromium" in printed


def test_list(hwlib):
    assert hwlib("list") == (0, "square  A square\n")
    assert "depth      inf      m     depth" in hwlib("list", "square")[1]


def test_lab_updates_only_the_copies_that_the_user_has_not_changed(square):
    copy = Path("mine", square.path.name)
    assert not list(_lab.copy_notebooks(copy.parent))
    square.path.write_text("a new release")
    assert not list(_lab.copy_notebooks(copy.parent))
    assert text(copy) == "a new release"
    copy.write_text("my notes")
    for _ in range(2):
        assert list(_lab.copy_notebooks(copy.parent)) == [copy.name]
        assert text(copy) == "my notes"
