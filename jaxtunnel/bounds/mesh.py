"""A mesh of triangles, and its refinement."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

_MOST_FAN_SPLITS = 3
_SLIVER = 6  # degrees: a triangle with a smaller angle lies in a seam, and has no room for a fan


class Edges(NamedTuple):
    """A *side* is an edge as one triangle sees it, numbered 3·triangle + the corner that it faces."""

    nodes: np.ndarray  # (edge, 2), in the direction of its first side
    sides: np.ndarray  # (edge, 2); the second is −1 on the boundary
    of_triangle: np.ndarray  # (triangle, 3)


@dataclass(frozen=True)
class Mesh:
    points: np.ndarray  # (node, 2)
    triangles: np.ndarray  # (triangle, 3), each of positive area

    @cached_property
    def edges(self) -> Edges:
        ends = self.triangles[:, [[1, 2], [2, 0], [0, 1]]].reshape(-1, 2)
        _, first, numbers = np.unique(
            ends.min(axis=1) * len(self.points) + ends.max(axis=1), return_index=True, return_inverse=True
        )
        last = np.empty_like(first)
        last[numbers] = np.arange(len(ends))
        return Edges(ends[first], np.stack([first, np.where(last == first, -1, last)], axis=1), numbers.reshape(-1, 3))

    @cached_property
    def corners(self) -> np.ndarray:
        return self.points[self.triangles]

    @cached_property
    def side_vectors(self) -> np.ndarray:
        return self.corners[:, [2, 0, 1]] - self.corners[:, [1, 2, 0]]

    @cached_property
    def side_lengths(self) -> np.ndarray:
        return np.hypot(self.side_vectors[..., 0], self.side_vectors[..., 1])

    @cached_property
    def areas(self) -> np.ndarray:
        return cross(self.side_vectors[:, 0], self.side_vectors[:, 1]) / 2

    @cached_property
    def normals(self) -> np.ndarray:
        """The outward unit normal of each side."""
        return self.side_vectors[..., ::-1] * [1, -1] / self.side_lengths[..., None]

    @cached_property
    def gradients(self) -> np.ndarray:
        """Of each barycentric coordinate."""
        return -self.normals * (self.side_lengths / (2 * self.areas[:, None]))[..., None]

    @property
    def angles(self) -> np.ndarray:
        """At each corner, in degrees."""
        dots = -np.sum(self.side_vectors[:, [1, 2, 0]] * self.side_vectors[:, [2, 0, 1]], axis=-1)
        return np.degrees(np.arctan2(2 * self.areas[:, None], dots))

    def at(self, places: np.ndarray) -> np.ndarray:
        """The position of these barycentric points in every triangle."""
        return places @ self.corners

    def moved(self, points: np.ndarray) -> "Mesh":
        mesh = Mesh(points, self.triangles)
        vars(mesh)["edges"] = self.edges
        return mesh

    def split(self, edges: np.ndarray) -> tuple["Mesh", np.ndarray]:
        """The mesh with these edges halved, and the old triangle that each new one lies in."""
        edges = np.unique(edges)
        middles = np.full(len(self.edges.nodes), -1)
        middles[edges] = len(self.points) + np.arange(len(edges))
        points = np.concatenate([self.points, self.points[self.edges.nodes[edges]].mean(axis=1)])
        triangles, waiting, parents = self.triangles, middles[self.edges.of_triangle], np.arange(len(self.triangles))
        finished = []
        while len(triangles):
            whole = (waiting < 0).all(axis=1)
            finished.append((triangles[whole], parents[whole]))
            triangles, waiting, parents = triangles[~whole], waiting[~whole], np.tile(parents[~whole], 2)
            lengths = np.linalg.norm(points[triangles[:, [2, 0, 1]]] - points[triangles[:, [1, 2, 0]]], axis=-1)
            longest_first = (np.argmax(lengths * (waiting >= 0), axis=1)[:, None] + np.arange(3)) % 3
            a, b, c = np.take_along_axis(triangles, longest_first, 1).T
            middle, on_ca, on_ab = np.take_along_axis(waiting, longest_first, 1).T
            none = np.full_like(a, -1)
            triangles = np.concatenate([np.stack([a, b, middle], 1), np.stack([a, middle, c], 1)])
            waiting = np.concatenate([np.stack([none, none, on_ab], 1), np.stack([none, on_ca, none], 1)])
        triangles, parents = map(np.concatenate, zip(*finished, strict=True))
        return Mesh(points, triangles), parents

    def fanned(self, nodes: np.ndarray, widest: float) -> "Mesh":
        """The mesh with no angle over `widest` degrees at these nodes, where the stress turns through a fan."""
        mesh = self
        for _ in range(_MOST_FAN_SPLITS):
            stout = mesh.angles.min(axis=1, keepdims=True) > _SLIVER
            if not (wide := np.isin(mesh.triangles, nodes) & (mesh.angles > widest) & stout).any():
                break
            mesh, _ = mesh.split(mesh.edges.of_triangle[wide])
        return mesh


def cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
