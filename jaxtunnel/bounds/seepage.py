"""Steady seepage to a draining opening, in ground of uniform permeability under a water table that stays put."""

from typing import Any

import numpy as np

from jaxtunnel.bounds.mesh import Mesh


def head_loss(
    mesh: Mesh, wet: np.ndarray, drain: np.ndarray, far: np.ndarray, table: float, places: np.ndarray
) -> np.ndarray:
    """The loss of head h at these barycentric places of every triangle.

    h is harmonic in the wet triangles, nil on top of them, and the whole head on the edges that `drain`. Past the
    `far` edges it decays as it does from a line sink and its image, which stands in for the endless ground there.
    """
    loss = np.zeros((len(wet), len(places)))
    outline = mesh.points[mesh.edges.nodes[drain], 1]
    if not wet[mesh.edges.sides[drain, 0] // 3].any():
        return loss
    import skfem
    from skfem.models import laplace

    nodes, corners = np.unique(mesh.triangles[wet], return_inverse=True)
    corners = corners.reshape(-1, 3)
    below = skfem.MeshTri(np.ascontiguousarray(mesh.points[nodes].T), np.ascontiguousarray(corners.T))
    top = below.p[1].min()
    sink = (max(outline.min(), top) + outline.max()) / 2 - top

    def facets(edges: np.ndarray) -> np.ndarray:
        keys = [
            np.sort(pairs, axis=1) @ [len(mesh.points), 1] for pairs in (nodes[below.facets.T], mesh.edges.nodes[edges])
        ]
        return np.flatnonzero(np.isin(*keys))

    def decay(u: Any, v: Any, w: Any) -> Any:
        x, y = w.x[0], w.x[1] - top
        near, image = x**2 + (y - sink) ** 2, x**2 + (y + sink) ** 2
        slope = (x * w.n[0] + (y + sink) * w.n[1]) / image - (x * w.n[0] + (y - sink) * w.n[1]) / near
        return -2 * slope / np.log1p(4 * y * sink / near) * u * v

    element = skfem.ElementTriP3()
    basis = skfem.Basis(below, element, intorder=4)
    matrix = laplace.assemble(basis) + skfem.BilinearForm(decay).assemble(basis.boundary(facets(far)))
    drained, head = basis.get_dofs(facets(drain)).all(), basis.zeros()
    head[drained] = basis.doflocs[1, drained] - table
    surface = np.setdiff1d(below.boundary_facets(), facets(np.append(drain, far)))
    surface = surface[below.p[0, below.facets[:, surface]].any(axis=0)]  # and not the centre line
    head = skfem.solve(*skfem.condense(matrix, x=head, D=np.union1d(drained, basis.get_dofs(surface).all())))
    # scikit-fem sorts each triangle's corners.
    local = places[:, np.argsort(corners, axis=1)][..., 1:].transpose(2, 1, 0)
    loss[wet] = sum(head[dofs, None] * element.lbasis(local, i)[0] for i, dofs in enumerate(basis.element_dofs))
    return loss
