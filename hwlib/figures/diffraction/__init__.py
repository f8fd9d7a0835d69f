"""Pictures for oblique waves on a cylindrical ship.

Wherever a `section` is named, it is "vertical plate", "floating plate", "box" or "round".
"""

from hwlib.figures.diffraction._curves import (
    convergence,
    floating_curves,
    load_curves,
    section_curves,
    vertical_curves,
)
from hwlib.figures.diffraction._explorers import (
    encounter_explorer,
    pressure_explorer,
    wave_explorer,
)
from hwlib.figures.diffraction._sketches import mathieu_functions, sketch, source

__all__ = [
    "convergence",
    "encounter_explorer",
    "floating_curves",
    "load_curves",
    "mathieu_functions",
    "pressure_explorer",
    "section_curves",
    "sketch",
    "source",
    "vertical_curves",
    "wave_explorer",
]
