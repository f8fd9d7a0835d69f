"""The reader's convoy, and the ranges over which the pictures vary it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hwlib import convoy, resistance
from hwlib.bodies import OffsetHull, Wigley
from hwlib.figures._explorer import Slider
from hwlib.figures._style import GREY, GUIDE

SPACING = "Spacing $l$ (m)"
RATIO = "Resistance ratio $R_n/(nR_1)$"
RTOL = 1e-5


@dataclass(frozen=True)
class Case:
    """A convoy, with the arguments of `hwlib.convoy.wave_resistance`."""

    hull: Wigley | OffsetHull
    speed: float
    ships: int
    spacing: float
    water_depth: float = math.inf
    rho: float = 1000.0
    g: float = 9.81


def water(case: Case) -> dict[str, Any]:
    return {"water_depth": case.water_depth, "g": case.g}


def alone(case: Case) -> Any:
    """R₁ in N."""
    return resistance.wave_resistance(case.hull, case.speed, rho=case.rho, rtol=RTOL, **water(case))


def ratio(case: Case, method: str = "modern", **changes: Any) -> Any:
    """R_n/(nR₁), with some of the case's numbers changed to others or to arrays."""
    given = vars(case) | changes
    ships, spacing = given.pop("ships"), given.pop("spacing")
    hull = given.pop("hull")
    total = convoy.wave_resistance(
        hull, ships=ships, spacing=spacing, method=method, rtol=RTOL, **given
    )
    return total / (ships * resistance.wave_resistance(hull, rtol=RTOL, **given))


def wavelength(case: Case) -> float:
    return float(convoy.transverse_wavelength(case.speed, **water(case)))


def period(case: Case) -> float:
    """The transverse wavelength, or a stand-in where that is very long or does not exist."""
    return min(wavelength(case), 1.6 * case.hull.length)


def window(case: Case) -> tuple[float, float]:
    """A few periods of spacing that hold the case's own, from touching ships if they can."""
    length = case.hull.length
    width = 3.6 * max(period(case), min(wavelength(case), case.spacing / 4))
    low = length if case.spacing < length + 0.9 * width else case.spacing - width / 2
    return low, low + width


def mark_resonances(axes: Axes, case: Case, low: float, high: float) -> None:
    """Dotted lines at the whole numbers of transverse wavelengths, and a line for sailing alone."""
    step = wavelength(case)
    for i, m in enumerate(range(max(math.ceil(low / step), 1), math.floor(high / step) + 1)):
        axes.axvline(m * step, label="_resonance" if i else "resonance", **GUIDE)
    axes.axhline(1, color=GREY, linewidth=0.9, label="_sailing alone")
    axes.set(xlim=(low, high), xlabel=SPACING)


def sliders(case: Case, *, most_ships: int, widest: float) -> dict[str, Slider]:
    """The controls that both explorers have; `widest` is in ship lengths."""
    length, draft = case.hull.length, case.hull.draft
    unit = math.sqrt(case.g * length)
    deepest = max(3 * length, 2 * draft)
    critical = math.sqrt(case.g * min(case.water_depth, deepest))
    lengths = case.spacing / length
    return {
        "spacing": Slider("Spacing l (ship lengths)", 1.0, widest, lengths, 0.02),
        "ships": Slider("Number of ships n", 1, most_ships, int(case.ships), 1),
        "speed": Slider(
            "Speed U (m/s)",
            0.2 * unit,
            0.7 * unit,
            case.speed,
            float(f"{unit / 300:.1g}"),
            critical=[critical] * (0.2 * unit < critical < 0.7 * unit),
        ),
        "water_depth": Slider(
            "Water depth h (m)",
            1.2 * draft,
            deepest,
            case.water_depth,
            0.02,
            log=True,
            critical=[case.speed**2 / case.g] * (1.2 * draft < case.speed**2 / case.g < deepest),
        ),
    }


def nearly_best_and_worst(case: Case, low: float, high: float) -> tuple[float, float]:
    """The spacings of least and greatest resistance on a grid, for a few ships."""
    spacing = np.linspace(low, high, 400)
    values = ratio(case, spacing=spacing)
    return float(spacing[values.argmin()]), float(spacing[values.argmax()])
