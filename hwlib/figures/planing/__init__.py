"""Pictures for planing. The plate moves to the right, and y points up, in all of them."""

from hwlib.figures.planing._curves import (
    convergence,
    cusp,
    free_length_curves,
    oscillation_curves,
    steady_curves,
    wave_curves,
)
from hwlib.figures.planing._dispersion import dispersion, dispersion_explorer
from hwlib.figures.planing._scenes import gap, motion_explorer, radiated_waves, sea_explorer, sketch

__all__ = [
    "convergence",
    "cusp",
    "dispersion",
    "dispersion_explorer",
    "free_length_curves",
    "gap",
    "motion_explorer",
    "oscillation_curves",
    "radiated_waves",
    "sea_explorer",
    "sketch",
    "steady_curves",
    "wave_curves",
]
