"""The house style, and the figure class that knows its own name and description."""

import io
from functools import cache
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

# The colour-blind-safe palette of Okabe and Ito.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
INK, GREY, WATER, BODY = "#222222", "#777777", "#DCEEF8", "#D9D4C7"
WAVES = "RdBu_r"  # Always with limits that are symmetric about zero.

MODERN: dict[str, Any] = {"linestyle": "-"}
PAPER: dict[str, Any] = {"linestyle": "--"}
GUIDE: dict[str, Any] = {"linestyle": ":", "color": GREY, "linewidth": 1.2}

WIDTH = 8.6  # inches, the same for every figure so that type has one size on the page
SCREEN_DPI = 100


@cache
def use_style() -> None:
    """Make the house style Matplotlib's default, once, so that a reader's changes last."""
    style: dict[Any, Any] = {
        "axes.edgecolor": GREY,
        "axes.formatter.useoffset": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 10.5,
        # A fixed height spares each redraw the search for a free place.
        "axes.titley": 1.0,
        "font.size": 10,
        "grid.color": "#E8E8E8",
        "legend.fontsize": 9,
        "legend.edgecolor": "none",
        "legend.framealpha": 0.85,
        "lines.linewidth": 1.8,
        "svg.hashsalt": "hwlib",
    }
    mpl.rcParams.update(style)


class Picture(Figure):
    """A figure with a file name and a description for readers who cannot see it."""

    def __init__(self, name: str, alt: str, height: float) -> None:
        use_style()
        super().__init__(figsize=(WIDTH, height), dpi=SCREEN_DPI, layout="constrained")
        self.name, self.alt = name, alt
        self._agg = FigureCanvasAgg(self)

    def png(self, dpi: float = SCREEN_DPI, *, quick: bool = False) -> bytes:
        """Draw the figure. The first call fixes the layout, which costs more than the drawing."""
        self.set_dpi(dpi)
        self._agg.draw()
        self.set_layout_engine(None)
        image = Image.frombuffer("RGBA", self._agg.get_width_height(), self._agg.buffer_rgba())
        image, buffer = image.convert("RGB"), io.BytesIO()
        if not quick:  # A palette halves a stored notebook, at the price of faint bands.
            image = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        image.save(buffer, "png", compress_level=1 if quick else 6)
        return buffer.getvalue()


def new_figure(
    name: str, alt: str, rows: int = 1, columns: int = 1, *, height: float = 3.6, **options: Any
) -> tuple[Picture, Any]:
    """A picture and its axes; `options` go to `Figure.subplots`."""
    picture = Picture(name, alt, height)
    return picture, picture.subplots(rows, columns, **options)


def mark_case(axes: Axes, x: Any, y: Any, label: str = "your case") -> Line2D:
    """The dot that marks the reader's own case on a curve."""
    (dot,) = axes.plot(x, y, "o", color=INK, markeredgecolor="white", ms=8, zorder=9, label=label)
    return dot


def arrow(
    axes: Axes, tail: Any, head: Any, *, both: bool = False, color: str = INK, width: float = 1.1
) -> None:
    """An arrow of a sketch; with `both`, a dimension line."""
    props = {"arrowstyle": "<|-|>" if both else "-|>", "color": color, "linewidth": width}
    axes.annotate("", head, tail, arrowprops=props | {"shrinkA": 0, "shrinkB": 0})
