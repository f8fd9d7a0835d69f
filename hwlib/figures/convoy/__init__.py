"""Pictures for ships in line. Most take the reader's `Case`, and mark it where it fits."""

from hwlib.figures.convoy._case import Case
from hwlib.figures.convoy._curves import (
    each_ship,
    endless,
    oversights,
    shallow_water,
    spacing_curves,
    speed_map,
)
from hwlib.figures.convoy._spectra import spectra, spectrum_explorer
from hwlib.figures.convoy._wakes import sketch, wake_explorer, wakes

__all__ = [
    "Case",
    "each_ship",
    "endless",
    "oversights",
    "shallow_water",
    "sketch",
    "spacing_curves",
    "spectra",
    "spectrum_explorer",
    "speed_map",
    "wake_explorer",
    "wakes",
]
