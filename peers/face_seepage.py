"""Seepage to the open face of a lined tunnel, in three dimensions, by a method that shares nothing with the product's.

The cross-section is meshed with biquadratic elements in bipolar coordinates (τ, σ), in which the lining and the plane
of no loss are both coordinate lines, whether or not they meet, and infinity is the corner (0, 0). Along the tunnel the
solution is exact: a sum of the section's eigenfunctions, each decaying away from the plane of the face. The whole
section ahead and the section outside the lining behind are matched on that plane. Lengths are in diameters, y is up.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse

RIM_ELEMENT = 1e-4  # the smallest element, as a share of the coordinate's range outside the lining
FOCUS = 4.5  # τ stops this far short of infinity, which leaves out a hole of 1% of the distance between the foci
GRAZING = 1e-3  # the coordinates degenerate when the plane touches the crown, so it is kept this far off


class _Line(NamedTuple):
    """Quadratic elements on an interval."""

    edges: np.ndarray

    @property
    def nodes(self) -> np.ndarray:
        return np.interp(np.arange(2 * len(self.edges) - 1) / 2, np.arange(len(self.edges)), self.edges)

    def shapes(self, at: np.ndarray) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The value and the slope of every shape function, a row for each point."""
        at = np.clip(at, self.edges[0], self.edges[-1])
        element = np.clip(np.searchsorted(self.edges, at) - 1, 0, len(self.edges) - 2)
        size = np.diff(self.edges)[element]
        s = (at - self.edges[element]) / size
        where = np.tile(np.arange(len(at)), 3), np.concatenate([2 * element + node for node in range(3)])
        values = np.concatenate([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])
        slopes = np.concatenate([(4 * s - 3) / size, (4 - 8 * s) / size, (4 * s - 1) / size])
        shape = len(at), len(self.nodes)
        return sparse.csr_array((values, where), shape), sparse.csr_array((slopes, where), shape)

    def gauss(self) -> tuple[np.ndarray, np.ndarray]:
        points, weights = np.polynomial.legendre.leggauss(4)
        half = np.diff(self.edges)[:, None] / 2
        return (self.edges[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel()


def _graded(length: float, first: float, growth: float, largest: float) -> np.ndarray:
    edges = [0.0, first]
    while edges[-1] < length:
        edges.append(edges[-1] + min((growth - 1) * edges[-1], largest))
    return np.array(edges) * length / edges[-1]


def solve(table: float, surface: float, fineness: float = 1.0) -> Callable[..., np.ndarray]:
    """The loss of head h(x, y, z), for a water table and a ground surface at these heights above the axis."""
    plane = min(table, surface)
    if plane <= -0.5:
        return lambda x, y, z: np.zeros(np.broadcast(x, y, z).shape)
    if abs(plane - 0.5) < GRAZING:
        plane = 0.5 - GRAZING if table < surface else 0.5 + GRAZING
    cuts = plane < 0.5
    focus = np.sqrt(abs(plane**2 - 0.25))
    # One coordinate runs across the lining, which lies at `rim`, and the other along it.
    rim = 2 * np.arctan(focus / (plane + 0.5)) if cuts else np.arccosh(2 * plane)
    steep, gentle, largest = 3.5 ** (1 / fineness), 2 ** (1 / fineness), 0.6 / fineness
    smallest, far = RIM_ELEMENT * min(rim, 1) / fineness**3, min(rim, 1) / 8 / fineness
    outside = np.r_[_graded(rim / 2, far, gentle, largest)[:-1], rim - _graded(rim / 2, smallest, steep, largest)[::-1]]
    inside = rim + _graded(np.pi - rim if cuts else FOCUS, smallest, steep, 1.5 * largest)
    across = _Line(np.r_[outside, inside[1:]])
    along = _Line(_graded(FOCUS if cuts else np.pi, far, gentle, largest))

    def metric_and_height(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a, b = (grid.ravel() for grid in np.meshgrid(a, b, indexing="ij"))
        tau, sigma = (b, a) if cuts else (a, b)
        metric = focus / np.maximum(np.cosh(tau) - np.cos(sigma), 1e-300)
        return metric, plane - metric * (np.sin(sigma) if cuts else np.sinh(tau))

    def modes(line: _Line, free: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The rates of decay, the eigenfunctions, and the matrix that takes nodal values to their amplitudes."""
        (a, weight_a), (b, weight_b) = line.gauss(), along.gauss()
        (value_a, slope_a), (value_b, slope_b) = line.shapes(a), along.shapes(b)
        weight = np.outer(weight_a, weight_b).ravel()

        def product(left: sparse.csr_array, right: sparse.csr_array, density: np.ndarray) -> np.ndarray:
            shapes = sparse.kron(left, right, format="csc")[:, free]
            return (shapes.T @ sparse.diags_array(density) @ shapes).toarray()

        stiffness = product(slope_a, value_b, weight) + product(value_a, slope_b, weight)
        mass = product(value_a, value_b, weight * metric_and_height(a, b)[0] ** 2)
        # Shifted and inverted, so that rounding spares both ends of a spectrum that spans 16 decades.
        shift = 1e3
        inverse, vectors = linalg.eigh(mass, stiffness + shift * mass)
        inverse = np.maximum(inverse, 1e-19)
        vectors /= np.sqrt(inverse)
        return np.sqrt(np.maximum(1 / inverse - shift, 0)), vectors, vectors.T @ mass

    row = len(along.nodes)
    whole = np.arange(row, row * (len(across.nodes) - cuts))  # every node off the plane
    lined = np.arange(row, row * (2 * len(outside) - 1))
    unknown = len(lined) - row  # the nodes that are not on the face or its rim
    ahead, behind = modes(across, whole), modes(_Line(outside), lined)
    flux = (ahead[2].T[:unknown] * ahead[0]) @ ahead[2]
    flux[:, : len(lined)] += (behind[2].T[:unknown] * behind[0]) @ behind[2]
    loss = table - metric_and_height(across.nodes, along.nodes)[1][whole]
    loss[:unknown] = np.linalg.solve(flux[:, :unknown], -flux[:, unknown:] @ loss[unknown:])

    def head_loss(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> np.ndarray:
        shape = np.broadcast(x, y, z).shape
        x, y, z = (np.broadcast_to(value, shape).ravel() for value in (x, y, z))
        point, pole = np.abs(x) + 1j * np.maximum(plane - y, 0), focus if cuts else 1j * focus
        bipolar = np.log((point + pole) / (point - pole + 1e-300))
        a, b = (np.abs(bipolar.imag), bipolar.real) if cuts else (bipolar.real, np.abs(bipolar.imag))
        result = np.zeros(len(z))
        for (rates, vectors, amplitudes), line, free, side in (
            (ahead, across, whole, z >= 0),
            (behind, _Line(outside), lined, z < 0),
        ):
            first, second = line.shapes(a[side])[0], along.shapes(b[side])[0]
            shapes = sparse.kron(first, np.ones((1, row)), format="csr").multiply(
                sparse.kron(np.ones((1, first.shape[1])), second, format="csr")
            )
            decay = np.exp(-np.minimum(np.outer(np.abs(z[side]), rates), 50))
            result[side] = (shapes.tocsc()[:, free].tocsr() @ vectors * decay) @ (amplitudes @ loss[: len(free)])
        return np.where(y < plane, result, 0).reshape(shape)

    return head_loss


def horns() -> tuple[np.ndarray, np.ndarray]:
    """Surfaces like a failure block's: points (x, y, z), and the share of its horn's area that each stands for.

    Each horn starts from the rim, or from the edge of the upper or lower half of the face, and closes on a tip that is
    0.05 to 0.6 ahead of the face and up to 0.7 above the crown. The first axis after the coordinate's counts the horns.
    """
    nodes, weights = np.polynomial.legendre.leggauss(12)
    s, t = np.meshgrid((1 + nodes) / 2, (1 + nodes) / 2, indexing="ij")

    def horn(s: np.ndarray, t: np.ndarray, low: float, high: float, ahead: float, tip: float) -> np.ndarray:
        x, y = np.sin(np.pi * t) / 2, np.clip(np.cos(np.pi * t) / 2, low, high)
        y_out = y + (tip - y) * s**2
        return np.array([x * (1 - s**2), y_out, ahead * s * (2 - s) * (1 + (1 - s) * ((low + high) / 2 - y))])

    points, shares, step = [], [], 1e-6
    for low, high in ((-0.5, 0.5), (0, 0.5), (-0.5, 0)):
        for ahead in (0.05, 0.2, 0.6):
            for tip in ((low + high) / 2, 0.5, 0.8, 1.2):
                form = low, high, ahead, tip
                here = horn(s, t, *form)
                normal = np.cross(horn(s + step, t, *form) - here, horn(s, t + step, *form) - here, axis=0)
                area = np.linalg.norm(normal, axis=0) * np.outer(weights, weights)
                points.append(here.reshape(3, -1))
                shares.append(area.ravel() / area.sum())
    return np.stack(points, axis=1), np.array(shares)
