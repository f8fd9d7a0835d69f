"""Array types, and the rule that a scalar in gives a scalar out."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]


def unwrap(values: ArrayLike) -> Any:
    """A Python scalar for an array without axes, and any other array as it is."""
    array = np.asarray(values)
    return array.item() if array.ndim == 0 else array
