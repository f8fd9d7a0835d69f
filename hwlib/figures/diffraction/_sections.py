"""The four sections that the notebook offers, behind one call."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from hwlib import ValidityWarning, diffraction
from hwlib._numerics import checks
from hwlib._numerics.arrays import FloatArray

SECTIONS = ("vertical plate", "floating plate", "box", "round")


def outline(section: str, beam: float, draft: float) -> tuple[FloatArray, FloatArray]:
    """y and z of the corners; the round section is half an ellipse with 40 sides."""
    angle = np.linspace(0, np.pi, 41)
    y, z = {
        "vertical plate": ([0, 0], [0, -1]),
        "floating plate": ([-1, 1], [0, 0]),
        "box": ([-1, -1, 1, 1], [0, -1, -1, 0]),
        "round": (-np.cos(angle), -np.sin(angle)),
    }[section]
    return beam / 2 * np.asarray(y), draft * np.asarray(z)


def scatter(
    section: str, beam: float, draft: float, k: ArrayLike, heading_deg: float
) -> tuple[diffraction.Scattering, float]:
    """The solution, and the length in which its loads and coordinates are measured."""
    if checks.option("section", section, SECTIONS) == "vertical plate":
        return diffraction.vertical_plate(np.multiply(k, draft), heading_deg), draft
    if section == "floating plate":
        return diffraction.floating_plate(np.multiply(k, beam / 2), heading_deg), beam / 2
    return diffraction.section(*outline(section, beam, draft), k, heading_deg), 1.0


@contextmanager
def unwarned() -> Iterator[None]:
    """For curves round the reader's case, whose own warnings have been shown already."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        yield
