"""An executed notebook as one HTML file that needs nothing from the network."""

import base64
import html
import re
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from hwlib import __version__
from hwlib.reports._catalogue import Notebook, notebooks
from hwlib.reports._execute import facts

_ASSETS = Path(__file__).parent / "assets"
_SECTION = re.compile(r"^## (?:\d+\. )?(.*)$", re.MULTILINE)


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(_ASSETS)
    templates = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
    templates.globals["version"] = __version__
    templates.filters["shown"] = shown
    return templates


def shown(value: object, digits: int = 12) -> str:
    """A parameter or a result, as a table gives it."""
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)


def fill(template: str, **values: Any) -> str:
    """A template of the assets folder, filled in. Text is escaped unless it is marked safe."""
    return _templates().get_template(template).render(**values)


def _base64(path: Path) -> str:
    return base64.b64encode(path.read_bytes()).decode("ascii")


def _brief_cells(cells: list[Any]) -> Iterator[Any]:
    """The cells of the short report, each under its section's heading, which loses its number."""
    from nbformat.v4 import new_markdown_cell

    pending = None
    for cell in cells:
        sections = _SECTION.findall(cell.source) if cell.cell_type == "markdown" else []
        if not {"brief", "parameters"} & set(cell.metadata.get("tags", ())):
            pending = sections[-1] if sections else pending
            continue
        if pending and not cell.source.startswith("## "):
            yield new_markdown_cell(f"## {pending}")
        pending = None
        yield new_markdown_cell(_SECTION.sub(r"## \1", cell.source)) if sections else cell


def _figure(source: str, alt: str) -> str:
    return f'<figure class="wide"><img src="data:{source}" alt="{html.escape(alt)}"></figure>'


def _output(output: Any, markdown: Any, figures: Path, code: bool) -> str:
    data, note = output.get("data", {}), output.get("metadata", {}).get("hwlib", {})
    if "warning" in note:  # These stand together under the parameters.
        return ""
    if "figure" in note:
        svg = _base64(figures / f"{note['figure']}.svg")
        return _figure(f"image/svg+xml;base64,{svg}", output.metadata["image/png"]["alt"])
    if "image/png" in data:
        return _figure(f"image/png;base64,{data['image/png']}", data.get("text/plain", ""))
    if formatted := data.get("text/markdown") or data.get("text/latex"):
        return str(markdown.output(formatted))
    lines = (output.get("text") or data.get("text/plain", "")).splitlines()
    text = "\n".join(line for line in lines if code or not line.startswith("✓"))
    kind = "checks" if text.startswith("✓") else "printed"
    return f'<pre class="{kind}">{html.escape(text)}</pre>' if text.strip() else ""


def render(
    book: Notebook,
    executed: Any,
    parameters: Mapping[str, Any],
    figures: Path,
    *,
    code: bool,
    linked: Collection[str] = (),
    case: str | None = None,
) -> str:
    """The page of a report. `linked` names the reports beside it, and `case` a batch's row."""
    from hwlib.reports._markdown import Markdown

    markdown, parts = Markdown(linked), []
    for cell in executed.cells if code else _brief_cells(executed.cells):
        tags = cell.metadata.get("tags", ())
        if cell.cell_type == "markdown":
            parts.append(markdown.prose(cell.source))
        elif "parameters" in tags:
            warnings = dict.fromkeys(facts(executed, "warning"))
            parts.append(fill("case.html", book=book, given=parameters, warnings=warnings))
        elif "injected-parameters" not in tags:
            if code:
                parts.append(highlight(cell.source, PythonLexer(), HtmlFormatter()))
            parts += [_output(output, markdown, figures, code) for output in cell.outputs]
    return fill(
        "report.html",
        book=book,
        case=case,
        body="\n".join(parts),
        contents=[heading for heading in markdown.headings if heading[0] in (2, 3)],
        others=[other for name, other in notebooks().items() if name in linked],
        font=_base64(_ASSETS / "math.woff2"),
        code_style=HtmlFormatter(style="xcode").get_style_defs(".highlight"),
        code=code,
    )
