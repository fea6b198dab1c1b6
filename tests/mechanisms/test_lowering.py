"""Every block's kernel lowers for CUDA with no call back to the host. That is not a run on a GPU."""

import re

import jax
import jax.numpy as jnp
import pytest

import jaxtunnel as jt
from jaxtunnel import catalogue
from jaxtunnel.analysis import reliability
from jaxtunnel.engine import sweep
from peers import cases
from tests.support import normal

pytestmark = pytest.mark.slow


def check(job):
    (choices,), kernel = job.choices(), job.kernel
    arguments = kernel.trace(choices, 8).in_avals[0]
    text = jax.export.export(kernel.program(choices), platforms=["cuda"])(*arguments).mlir_module()
    assert "stablehlo" in text
    assert not re.search("callback|custom_call|infeed|outfeed", text)


@pytest.mark.parametrize("model", [name for name in catalogue.names() if not catalogue.load(name).host])
def test_a_model_and_its_gradient(model):
    (case,) = cases.rows(getattr(cases, model)(1))
    first = catalogue.load(model).outputs[0].name
    check(sweep.plan(model, case, gradients=list(case), outputs=[first], batch_size=8))


def test_a_surrogate_with_holes_and_its_gradient():
    fast = jt.surrogate(lambda a, b: {"y": jnp.sqrt(a) * b}, over={"a": [-0.2, 1], "b": [0, 1]}, solves=40)
    check(sweep.plan(fast, {"a": 0.5, "b": 0.5}, gradients=["a", "b"], batch_size=8))


def test_the_form_kernel():
    (case,) = cases.rows(cases.face(1))
    check(reliability.plan("face", case | {"gsi": normal(20, 2)}, failure="collapse_pressure > 10"))
