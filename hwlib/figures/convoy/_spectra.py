"""The array factor laid over one ship's spectrum."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from hwlib import convoy
from hwlib._numerics.arrays import FloatArray
from hwlib._numerics.checks import quietly
from hwlib.figures._explorer import Explorer
from hwlib.figures._style import BLUE, INK, ORANGE, SKY, Picture, new_figure
from hwlib.figures.convoy._case import (
    Case,
    alone,
    nearly_best_and_worst,
    period,
    ratio,
    sliders,
    water,
    wavelength,
)

_WAVENUMBER = "Wavenumber along the track $uL$"


def _spectrum(case: Case, points: int) -> tuple[FloatArray, FloatArray]:
    """uL and G/(R₁L) from u₀ over the range that holds most of the resistance."""
    length = case.hull.length
    start = 2 * np.pi * length / wavelength(case)
    u = start + 17 * np.linspace(0.01, 1, points) ** 2
    values = convoy.spectrum(case.hull, case.speed, u / length, rho=case.rho, **water(case))
    return u, values / (alone(case) * length)


class _Overlay:
    """The spectrum, the array factor over n, and the area under their product."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.area = Polygon([(0, 0)], facecolor=SKY, alpha=0.55, linewidth=0)
        axes.add_patch(self.area)
        self.lines = [
            axes.plot([], [], color=ORANGE, linewidth=1, label="array factor $D_n/n^2$")[0],
            axes.plot([], [], color=INK, linewidth=1.6, label="one ship, $G$")[0],
            axes.plot([], [], color=BLUE, linewidth=1, label="per ship in line, $G\\,D_n/n$")[0],
        ]

    def update(self, case: Case, u: FloatArray, spectrum: FloatArray, top: float) -> None:
        """Draw with `top` as the unit of the spectra."""
        turns = u * case.spacing / case.hull.length / (2 * np.pi)
        turns -= np.round(turns)
        comb = (np.sinc(case.ships * turns) / np.sinc(turns)) ** 2
        product = np.minimum(spectrum * comb * case.ships / top, 50)
        for line, values in zip(self.lines, (comb, spectrum / top, product), strict=True):
            line.set_data(u, values)
        self.area.set_xy(np.column_stack([np.r_[u[0], u, u[-1]], np.r_[0, product, 0]]))
        self.axes.set_xlim(max(u[0] - 1, 0), u[-1])


def _height(u: FloatArray, spectrum: FloatArray) -> float:
    """The spectrum's greatest value clear of its singular edge."""
    return float(spectrum[u > u[0] + 0.3].max())


@quietly()
def spectra(case: Case) -> Picture:
    """Why spacing matters: the overlay at a good and at a bad spacing near the case's own."""
    picture, panels = new_figure(
        "array-factor",
        "One ship's spectrum rises without bound at its left edge. Above, the teeth of the array "
        "factor miss that edge and little area is left. Below, a tooth lies on it.",
        rows=2,
        height=5.0,
        sharex=True,
    )
    case = replace(case, ships=min(max(case.ships, 2), 5))
    length, step = case.hull.length, period(case)
    low = max(min(case.spacing, 4 * length) - step / 2, 1.1 * length)
    u, spectrum = _spectrum(case, 1000)
    spacings = nearly_best_and_worst(case, low, low + step)
    for axes, spacing, word in zip(panels, spacings, ("good", "bad"), strict=True):
        here = replace(case, spacing=spacing)
        _Overlay(axes).update(here, u, spectrum, _height(u, spectrum))
        axes.set(ylim=(0, 1.25 * case.ships), ylabel="Relative height")
        axes.set_title(
            f"A {word} spacing for {case.ships} ships, {spacing:.4g} m: the shaded area is "
            f"{ratio(here):.2f} of the area under $G$"
        )
    panels[0].legend(loc="upper right", ncols=3)
    panels[1].set_xlabel(_WAVENUMBER)
    return picture


def spectrum_explorer(case: Case) -> Explorer:
    """The overlay under sliders for spacing, count, speed and depth."""
    picture, axes = new_figure(
        "array-factor-explorer",
        "The teeth of the array factor slide over one ship's spectrum as the spacing changes, and "
        "sharpen as ships are added.",
    )
    overlay = _Overlay(axes)
    axes.set(ylim=(0, 3), xlabel=_WAVENUMBER, ylabel="Relative height")
    axes.legend(loc="upper right", ncols=3)

    def update(spacing: float, ships: int, speed: float, water_depth: float) -> None:
        spacing *= case.hull.length
        here = replace(case, spacing=spacing, ships=ships, speed=speed, water_depth=water_depth)
        # The spectrum is smooth where the array factor is not.
        coarse, spectrum = _spectrum(here, 240)
        u = np.union1d(coarse, np.linspace(coarse[0], coarse[-1], 1200))
        overlay.update(here, u, np.interp(u, coarse, spectrum), _height(coarse, spectrum))
        waves = spacing / wavelength(here)
        held = f"= {waves:.2f} Λ" if waves else "(no transverse waves)"
        axes.set_title(
            f"Resistance {ratio(here):.3f} of sailing alone; l = {spacing:.4g} m {held}; "
            f"U/√(gh) = {speed / math.sqrt(case.g * water_depth):.2f}"
        )

    return Explorer(picture, update, **sliders(case, most_ships=12, widest=4.0))
