"""Fixed quadrature rules."""

import numpy as np
from numpy.typing import NDArray


def gauss_legendre(points: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Nodes and weights on (0, 1). Cast them to the precision of the case."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (nodes + 1) / 2, weights / 2
