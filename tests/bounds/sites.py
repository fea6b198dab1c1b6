import jax

import jaxtunnel as jt
from jaxtunnel.bounds.body import Body
from jaxtunnel.mechanisms.section import numbers_of
from jaxtunnel.mechanisms.section.meshing import first_mesh
from jaxtunnel.mechanisms.section.site import Site

SILT = {"diameter": 10, "cover": 12, "unit_weight": 20, "cohesion": 10, "friction_angle": 28}


def site_of(parameters):
    case, _ = jt.section.case(jax.tree.map(float, parameters), (("blowout", False),))
    return Site.of({name: float(value) for name, value in numbers_of(case).items()}).rounded()


def body_of(site):
    return Body.of(first_mesh(site, site.outline(0.02)), site.ground)
