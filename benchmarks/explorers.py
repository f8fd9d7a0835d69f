"""An explorer's update (numbers, drawing and PNG) against a bare redraw of the same figure."""

import json
import sys
import warnings
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from statistics import median
from unittest.mock import patch

import numpy as np
from matplotlib.collections import QuadMesh

from benchmarks.harness import record, seconds
from hwlib.figures._explorer import Explorer, Slider
from hwlib.reports._catalogue import notebooks


def explorers_of(name: str) -> list[Explorer]:
    """The explorers of a notebook, as its own cells make them."""
    shown: list[object] = []
    names: dict[str, object] = {}
    with patch("hwlib.figures.show", shown.append), redirect_stdout(StringIO()):
        for cell in json.loads(notebooks()[name].path.read_bytes())["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
    return [item for item in shown if isinstance(item, Explorer)]


def ratios(explorer: Explorer, key: str, slider: Slider) -> list[tuple[float, float]]:
    """Time and ratio at nine new positions of one slider, each drawn once: no cache helps."""
    found = []
    for value in (np.geomspace if slider.log else np.linspace)(slider.low, slider.high, 19)[1::2]:
        values = explorer.start | {key: type(slider.step)(value) if not slider.log else value}
        update = seconds(partial(explorer.frame, **values), repeat=1)
        found.append((update, update / seconds(explorer.picture.canvas.draw, repeat=1)))
    return found


def main() -> None:
    warnings.simplefilter("ignore")
    for name in [word for word in sys.argv[1:] if word in notebooks()] or notebooks():
        for explorer in explorers_of(name):
            explorer.frame(**explorer.start)
            panels = [a for a in explorer.picture.axes if a.get_label() != "<colorbar>"]
            drawn = [artist for axes in panels for artist in axes.collections]
            field = any(a.images for a in panels) or any(isinstance(c, QuadMesh) for c in drawn)
            sliders = {k: c for k, c in explorer.controls.items() if isinstance(c, Slider)}
            runs = {key: ratios(explorer, key, slider) for key, slider in sliders.items()}
            key = max(runs, key=lambda key: median(ratio for _, ratio in runs[key]))
            time, ratio = (median(column) for column in zip(*runs[key], strict=True))
            what = f"{name}, {explorer.picture.name}: slowest slider {key}, {time * 1e3:.0f} ms"
            record(what, ratio, "x", at_most=4 if field else 2)


if __name__ == "__main__":
    main()
