"""The committed notebooks, read without a kernel."""

import re

import nbformat
import pytest

from hwlib.reports._catalogue import notebooks
from hwlib.reports._markdown import Markdown

SECTIONS = [
    "1. The question",
    "2. Your case",
    "3. The derivation",
    "4. The formula in NumPy",
    "5. The curves",
    "6. Explore",
    "7. Where the paper needs correcting",
    "8. Beyond the paper",
    "9. Limits of the theory",
    "10. Exercises",
    "References",
]


@pytest.fixture(params=list(notebooks()))
def book(request):
    return notebooks()[request.param]


@pytest.fixture
def cells(book):
    return nbformat.read(book.path, as_version=4).cells


def prose(cells):
    return [cell.source for cell in cells if cell.cell_type == "markdown"]


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", ())]


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell.metadata.get("tags", ())]


def test_has_the_sections_of_the_book(book, cells):
    assert re.findall(r"^## (.*)", "\n".join(prose(cells)), re.MULTILINE) == SECTIONS
    assert len(re.findall(r"[.?](?: [A-Z]|$)", book.summary)) == 2
    assert len(tagged(cells, "parameters")) == len(tagged(cells, "cover")) == 1


def test_is_committed_executed_with_stills(book, cells):
    assert book.path.stat().st_size < 1_500_000
    counts = [cell.execution_count for cell in cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    for output in outputs(cells):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert not any("widget" in kind for kind in output.get("data", {}))


def test_pictures_have_their_own_names_and_descriptions(cells):
    pictures = [o.metadata for o in outputs(cells) if "image/png" in o.get("data", {})]
    assert all(len(picture["image/png"]["alt"]) > 40 for picture in pictures)
    names = [picture["hwlib"]["figure"] for picture in pictures]
    assert len(names) == len(set(names)) > 5


def test_papermill_sees_the_same_parameters(book):
    import papermill

    assert list(papermill.inspect_notebook(str(book.path))) == list(book.parameters)
    for parameter in book.parameters.values():
        assert parameter.meaning
        assert parameter.unit or parameter.kind in ("str", "bool")


def test_every_formula_renders(cells):
    markdown = Markdown()
    computed = [
        o.data["text/markdown"] for o in outputs(cells) if "text/markdown" in o.get("data", {})
    ]
    for source in prose(cells) + computed:
        assert not re.search(r"\\(label|ref|eqref|newcommand|def)\b", source)
        text = re.sub(r"(?s)<(math|pre|code)\b.*?</\1>", "", markdown.prose(source))
        assert "$" not in text
        assert "\\" not in text


def test_short_report_stands_alone(cells):
    for source in prose(tagged(cells, "brief")):
        assert not re.search(r"\b([Ss]ection|[Ee]xercise) \d", source)


def test_links_lead_to_headings_that_exist(cells):
    for file, anchor in re.findall(r"\]\((\w+\.ipynb)(?:#(\S*?))?\)", "\n".join(prose(cells))):
        target = notebooks()[file[3:-6]].path
        assert target.name == file
        if anchor:
            markdown = Markdown()
            markdown.prose("\n\n".join(prose(nbformat.read(target, as_version=4).cells)))
            assert anchor in [heading[1] for heading in markdown.headings]
