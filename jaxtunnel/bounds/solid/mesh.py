"""A mesh of tetrahedra, and its refinement."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

FACE_CORNERS = np.array([np.delete(np.arange(4), face) for face in range(4)])
EDGE_CORNERS = np.array(list(combinations(range(4), 2)))


class Faces(NamedTuple):
    """A *side* is a face as one tetrahedron sees it, numbered 4·tetrahedron + the corner that it faces."""

    nodes: np.ndarray  # (face, 3)
    sides: np.ndarray  # (face, 2); the second is −1 on the boundary


class Edges(NamedTuple):
    nodes: np.ndarray  # (edge, 2)
    of_tetrahedron: np.ndarray  # (tetrahedron, 6), in the order of EDGE_CORNERS


@dataclass(frozen=True)
class Mesh:
    points: np.ndarray  # (node, 3)
    tetrahedra: np.ndarray  # (tetrahedron, 4), each in rising order, so that neighbours number a face's points alike

    @classmethod
    def of(cls, points: np.ndarray, tetrahedra: np.ndarray) -> "Mesh":
        """With the corners in any order, and perhaps some points that are not used."""
        used, numbers = np.unique(tetrahedra, return_inverse=True)
        return cls(points[used], np.sort(numbers.reshape(-1, 4), axis=1))

    @cached_property
    def faces(self) -> Faces:
        sides = self.tetrahedra[:, FACE_CORNERS].reshape(-1, 3)
        nodes, first, numbers = np.unique(sides, axis=0, return_index=True, return_inverse=True)
        last = np.empty_like(first)
        last[numbers.ravel()] = np.arange(len(sides))
        return Faces(nodes, np.stack([first, np.where(last == first, -1, last)], axis=1))

    @cached_property
    def edges(self) -> Edges:
        nodes, numbers = np.unique(self.tetrahedra[:, EDGE_CORNERS].reshape(-1, 2), axis=0, return_inverse=True)
        return Edges(nodes, numbers.reshape(-1, 6))

    @cached_property
    def corners(self) -> np.ndarray:
        return self.points[self.tetrahedra]

    @cached_property
    def volumes(self) -> np.ndarray:
        return np.abs(np.linalg.det(self.corners[:, 1:] - self.corners[:, :1])) / 6

    @cached_property
    def gradients(self) -> np.ndarray:
        """Of each barycentric coordinate."""
        last = np.linalg.inv(self.corners[:, 1:] - self.corners[:, :1]).transpose(0, 2, 1)
        return np.concatenate([-last.sum(axis=1, keepdims=True), last], axis=1)

    @cached_property
    def normals(self) -> np.ndarray:
        """The outward unit normal of each side."""
        return -self.gradients / np.linalg.norm(self.gradients, axis=-1, keepdims=True)

    def at(self, places: np.ndarray) -> np.ndarray:
        """The position of these barycentric points in every tetrahedron."""
        return places @ self.corners

    def moved(self, points: np.ndarray) -> "Mesh":
        mesh = Mesh(points, self.tetrahedra)
        vars(mesh).update(faces=self.faces, edges=self.edges)
        return mesh

    def split(self, edges: Iterable[int], most: int) -> "Mesh":
        """The mesh with these edges halved in turn, up to `most` tetrahedra."""
        points, elements = list(self.points), list(map(set, self.tetrahedra.tolist()))
        about: dict[int, set[int]] = defaultdict(set)
        for number, nodes in enumerate(elements):
            for node in nodes:
                about[node].add(number)
        for edge in edges:
            one, other = self.edges.nodes[edge].tolist()
            ring, middle = sorted(about[one] & about[other]), len(points)
            if len(elements) + len(ring) > most:
                break
            points.append((points[one] + points[other]) / 2)
            for number in ring:
                half = elements[number] - {one} | {middle}
                for node in half:
                    about[node].add(len(elements))
                elements.append(half)
                elements[number] = elements[number] - {other} | {middle}
                about[other].remove(number)
                about[middle].add(number)
        return Mesh.of(np.array(points), np.array(list(map(list, elements))))

    def __len__(self) -> int:
        return len(self.tetrahedra)
