"""Fixed quadrature rules."""

import numpy as np
from numpy.typing import NDArray


def gauss_legendre(points: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Nodes and weights on (0, 1). Cast them to the precision of the case."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (nodes + 1) / 2, weights / 2


def running_integrals(points: int) -> NDArray[np.float64]:
    """The matrix whose row i weighs the values at Gauss's nodes on (0, 1) to give the integral up to node i."""
    legendre = np.polynomial.legendre
    nodes, _ = legendre.leggauss(points)
    series = np.linalg.inv(legendre.legvander(nodes, points - 1))  # a column for the polynomial of each node
    return legendre.legvander(nodes, points) @ legendre.legint(series, lbnd=-1) / 2
