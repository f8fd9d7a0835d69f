"""Markdown as HTML that needs no script: the mathematics becomes MathML here."""

import html
import re
from collections.abc import Collection
from typing import Any

from math_core import LatexError, LatexToMathML
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from hwlib.reports._execute import ReportError

_TAG = re.compile(r"\\tag\{([^{}]*)\}")
_INLINE = re.compile(r"\(?<math>.*?</math>[.,;:?)]*")
_NOTEBOOK = re.compile(r"\d\d_([a-z]+)\.ipynb(#.*)?")


class _Renderer(IPythonRenderer):
    def __init__(self, linked: Collection[str], escape: bool) -> None:
        super().__init__(escape=escape, allow_harmful_protocols=False)
        self.linked = linked
        self.headings: list[tuple[int, str, str]] = []
        self.converter = LatexToMathML(allow_unreliable_rendering=True, fancy_error=False)

    def _mathml(self, latex: str, display: bool) -> str:
        try:
            return self.converter.convert_with_local_state(latex, displaystyle=display)
        except LatexError as error:
            raise ReportError(f"the formula {latex.strip()} does not render: {error}") from None

    def inline_math(self, body: str) -> str:
        return self._mathml(body, False)

    def block_math(self, body: str) -> str:
        formula = self._mathml(_TAG.sub("", body), True)
        tags = "".join(f'<span class="tag">({html.escape(t)})</span>' for t in _TAG.findall(body))
        return f'<span class="equation"><span class="formula">{formula}</span>{tags}</span>'

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def text(self, text: str) -> str:
        # Outputs spell the user's special characters as entities, which must not be escaped twice.
        return html.escape(html.unescape(text), quote=False)

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        # JupyterLab's rule, so that one link serves the notebook and the report.
        anchor = html.escape(html.unescape(re.sub("<.*?>", "", text)).replace(" ", "-"))
        self.headings.append((level, anchor, text))
        return f'<h{level} id="{anchor}">{text}</h{level}>\n'

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if target := _NOTEBOOK.fullmatch(url):
            if target[1] not in self.linked:
                return text
            url = f"../{target[1]}/report.html{target[2] or ''}"
        return str(super().link(text, url, title))


class Markdown:
    """Renders the Markdown of one page. Links lead only to the notebooks in `linked`."""

    def __init__(self, linked: Collection[str] = ()) -> None:
        prose = _Renderer(linked, escape=False)
        self.headings = prose.headings  # level, anchor and HTML of each so far
        self._prose = MarkdownWithMath(renderer=prose)
        self._output = MarkdownWithMath(renderer=_Renderer(linked, escape=True))

    def prose(self, source: str) -> str:
        """A Markdown cell, which is ours and may hold HTML."""
        return _finish(self._prose.render(source))

    def output(self, source: str) -> str:
        """A computed output, which may quote the user: HTML in it stays text."""
        return _finish(self._output.render(source))


def _finish(page: str) -> str:
    """Let wide tables scroll, and keep punctuation on the line of the formula beside it."""
    page = _INLINE.sub(r'<span class="inline">\g<0></span>', page)
    return re.sub(r"(?s)<table>.*?</table>", r'<div class="wide">\g<0></div>', page)
