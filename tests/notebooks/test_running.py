"""The notebooks' code, run in this process: solutions, explorers, and checks that can fail."""

import itertools
import re
import warnings
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest

import hwlib.figures
from hwlib import ValidityWarning
from hwlib.figures._explorer import Explorer
from hwlib.reports._catalogue import notebooks

# A formula of each notebook, and a wrong version of it.
MISTAKES = {
    "diffraction": ("sigma0 - k * U * sp.cos(eps)", "sigma0 + k * U * sp.cos(eps)"),
    "convoy": ("sp.I * (n - 1) * alpha", "sp.I * (n + 1) * alpha"),
    "impact": ("2 - 12 * (1 - h) ** 2", "2 - 12 * (1 + h) ** 2"),
    "resistance": ("(nu + k * cos**2) / denominator", "(nu - k * cos**2) / denominator"),
    "planing": ("(1 - sp.I * o * (1 - z) / 2)", "(1 + sp.I * o * (3 - z) / 2)"),
}


def run(name, edit=lambda source: source):
    cells = nbformat.read(notebooks()[name].path, as_version=4).cells
    names, shown = {}, []
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        patch.setattr(hwlib.figures, "show", shown.append)
        for cell in cells:
            if cell.cell_type == "code":
                exec(edit(cell.source), names)
    explorers = [item for item in shown if isinstance(item, Explorer)]
    return SimpleNamespace(cells=cells, names=names, explorers=explorers)


@pytest.fixture(scope="module", params=list(notebooks()))
def notebook(request):
    return run(request.param)


@pytest.mark.filterwarnings("ignore::hwlib.ValidityWarning")
def test_solutions_hold(notebook, capsys):
    exercises = [cell.source for cell in notebook.cells if "**Exercise" in cell.source]
    assert len(exercises) >= 3
    for exercise in exercises:
        solution = re.search(r"(?s)<details>.*```python\n(.*?)```.*</details>", exercise)
        capsys.readouterr()
        exec(solution[1], dict(notebook.names))
        assert "✓" in capsys.readouterr().out


def settings(explorer):
    """Each control at its ends and critical values, and then all at once at their extremes."""
    controls = explorer.controls
    for name, control in controls.items():
        for value in control.landmarks:
            yield explorer.start | {name: value}
    corners = list(itertools.product(*(control.landmarks[:2] for control in controls.values())))
    for index in np.random.default_rng(0).permutation(len(corners))[:8]:
        yield dict(zip(controls, corners[index], strict=True))


def test_explorers_survive_their_ends_and_critical_values(notebook):
    assert len(notebook.explorers) >= 2
    for explorer in notebook.explorers:
        first, _ = explorer.frame(**explorer.start)
        assert first.startswith(b"\x89PNG")
        pictures = {first}
        for values in settings(explorer):
            picture, sentence = explorer.frame(**values)
            assert picture or sentence.startswith("No picture for this setting: "), values
            assert "encountered in" not in sentence, values  # a floating-point warning of NumPy
            pictures.add(picture)
        assert len(pictures) > len(explorer.controls)


@pytest.mark.parametrize("name", notebooks())
def test_a_wrong_formula_stops_the_notebook(name):
    with pytest.raises(AssertionError, match="Check failed"):
        run(name, lambda source: source.replace(*MISTAKES[name]))
