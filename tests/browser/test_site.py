"""The whole book, built by the real command and opened without a network."""

import html
import json
import os
import subprocess
import sys
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest

from hwlib.reports import _pdf
from hwlib.reports._catalogue import notebooks

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
PAGES = ["index.html", *(f"{name}/report.html" for name in notebooks())]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "hwlib", "report", "-j", "2"]
    run = subprocess.run(command, cwd=folder, env=os.environ | ASCII, capture_output=True)
    assert run.returncode == 0, run.stderr
    return folder / "reports"


@pytest.mark.parametrize("name", notebooks())
def test_folder_is_whole(site, name):
    document = json.loads((site / name / "results.json").read_bytes(), parse_constant=pytest.fail)
    assert list(document["parameters"]) == list(notebooks()[name].parameters)
    assert len(document["results"]) >= 5
    drawings = list((site / name / "figures").glob("*.svg"))
    assert len(drawings) == (site / name / "report.html").read_bytes().count(b"<figure")
    assert all(drawing.with_suffix(".csv").is_file() for drawing in drawings)


@pytest.mark.parametrize("file", PAGES)
def test_page_works_offline_on_a_phone(browser, site, file):
    page = browser.new_page(viewport={"width": 375, "height": 700}, offline=True)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((site / file).as_uri())
    assert all(url.startswith(("file:", "data:")) for url in requests)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    images = page.evaluate("[...document.images].map(i => i.naturalWidth > 0 && i.alt.length > 0)")
    assert len(images) >= len(notebooks())
    assert all(images)
    if file != "index.html":
        assert sum(url.startswith("file:") for url in requests) == 1
        assert page.locator("math").count() > 50
        assert page.evaluate("document.fonts.ready.then(f => [...f][0].status)") == "loaded"
    for link in set(page.evaluate("[...document.links].map(a => a.href)")):
        target = urlsplit(link)
        if target.scheme == "file":
            content = (site / url2pathname(target.path)).read_bytes()
            anchor = f'id="{html.escape(unquote(target.fragment))}"'
            assert not target.fragment or anchor.encode() in content
    page.close()


def test_pdf(browser, site, tmp_path):
    _pdf.print_pdf(site / "impact" / "report.html", tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().count(b"/Type /Page\n") > 5
    assert [path.name for path in tmp_path.iterdir()] == ["report.pdf"]
