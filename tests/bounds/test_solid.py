from dataclasses import replace

import numpy as np
import pytest

from jaxtunnel.bounds.bracket import AUDIT_TOLERANCE, Limit
from jaxtunnel.bounds.solid import audit, bound
from jaxtunnel.bounds.solid.body import Boundary
from jaxtunnel.bounds.solid.refinement import refined
from jaxtunnel.mechanisms.heading.meshing import first_mesh
from jaxtunnel.mechanisms.heading.planning import plans
from jaxtunnel.mechanisms.heading.site import Site


def numbers_of(tops, friction, **given):
    numbers = {"diameter": 10, "cover": 10, "unlined_length": 0, "support_unit_weight": 0, "kh": 0, "surcharge": 0}
    numbers |= {"water_unit_weight": 10, "drawdown": 0} | given
    layer = {"unit_weight": 20, "cohesion": 5, "tan_phi": np.tan(np.radians(friction)), "cohesion_gradient": 0}
    numbers |= {f"{i}.{name}": value for i, top in enumerate(tops) for name, value in (layer | {"top": top}).items()}
    return {name: float(value) for name, value in numbers.items()}


def bodies(numbers, enlarged=1):
    for plan in plans(Site.of(numbers, 6), Limit.COLLAPSE, enlarged):
        site = Site.of(numbers, plan.sides).rounded()
        yield site, site.body(first_mesh(site, plan))


def area(body, boundary):
    a, b, c = body.mesh.points[body.mesh.faces.nodes[body.boundary == boundary]].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


@pytest.mark.parametrize("seed", range(16))
def test_a_first_mesh_follows_its_levels_and_has_no_fold_nor_gap(seed):
    rng = np.random.default_rng(seed)
    cover, unlined = 10 * np.exp(rng.uniform(-3, 3)), rng.choice([0, 10 * np.exp(rng.uniform(-5, 2))])
    tops = np.sort([0, *np.maximum(cover + rng.choice([0, 5, 10, 1e-4, *rng.uniform(-8, 14, 4)], seed % 3), 0)])
    numbers = numbers_of(tops, rng.choice([0, 18, 35]), cover=cover, unlined_length=unlined)
    for site, body in bodies(numbers, rng.choice([1, 2.5])):
        mesh, sides, length = body.mesh, site.tunnel.sides, site.tunnel.unlined_length
        first, second = mesh.faces.sides[body.boundary == Boundary.NONE].T
        np.testing.assert_allclose(mesh.normals.reshape(-1, 3)[first], -mesh.normals.reshape(-1, 3)[second], atol=1e-6)
        half_perimeter = 5 * sides * np.tan(np.pi / sides)
        assert area(body, Boundary.OPENING) == pytest.approx(half_perimeter * (2.5 + length))
        far = mesh.points[mesh.faces.nodes[body.boundary == Boundary.FAR]]
        assert np.linalg.norm(far - [0, cover + 5, 0], axis=-1).min() > 9
        depths, levels = mesh.corners[..., 1], np.append(site.ground.tops, np.inf)
        assert (depths >= levels[body.layer, None]).all()
        assert (depths <= levels[body.layer + 1, None]).all()


@pytest.fixture(scope="module")
def found():
    site, body = next(bodies(numbers_of([0], 30, kh=0.1, water_table=4, drawdown=0.5, support_unit_weight=11)))
    return bound.solve(body, site.goal(Limit.COLLAPSE))


def test_refining_keeps_the_volume_and_the_budget(found):
    mesh = refined(found, 200)
    assert 180 < len(mesh) <= 200
    assert mesh.volumes.sum() == pytest.approx(found.body.mesh.volumes.sum())


def test_the_audit_passes_a_sound_field_and_finds_each_fault(found):
    body, stresses, pressure = found.body, found.stresses, found.standing.pressure

    def faults(body=body, stresses=stresses, pressure=pressure):
        errors = audit.stress_errors(body, stresses, pressure, 100)
        return {name for name, error in errors._asdict().items() if error > AUDIT_TOLERANCE}

    assert not faults()
    assert bound.audited(found).standing.pressure > pressure
    assert faults(pressure=pressure - 0.1) == {"traction"}
    assert "equilibrium" in faults(body=replace(body, loads=body.loads._replace(kh=0.11)))
    assert faults(body=replace(body, ground=replace(body.ground, drawdown=0.49))) == {"past_yield"}
    nudged = stresses.copy()
    nudged[5] += 0.1 * np.eye(3)
    assert faults(stresses=nudged) == {"traction"}
    assert bound.audited(replace(found, standing=found.standing._replace(pressure=pressure - 0.1))) is None
