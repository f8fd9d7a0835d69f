"""Steady and unsteady planing of a plate on deep water, in two dimensions.

After M. D. Haskind, "Unsteady planing on the wavy surface of a heavy fluid" (received 1954).

Everything is scaled by half the wetted length a, the speed U and the density ρ, which leaves two
parameters: μ = ga/U² and ω = σa/U. The plate covers −1 < x < 1 and moves towards +x, and y is up.
Complex amplitudes go with exp(+jσt).
"""

from hwlib.planing._problems import in_waves, oscillating, steady, truncated_lift, wavenumbers
from hwlib.planing._solution import Solution

__all__ = ["Solution", "in_waves", "oscillating", "steady", "truncated_lift", "wavenumbers"]
