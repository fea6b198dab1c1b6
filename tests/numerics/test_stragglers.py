import jax
import jax.numpy as jnp
import numpy as np
import pytest

from jaxtunnel.numerics.stragglers import only_if


@pytest.mark.parametrize("group", [1, 4, 64])
@pytest.mark.parametrize("share", [0, 0.4, 1])
def test_gathered_cases_get_their_own_results_and_the_rest_zeros(group, share):
    rng = np.random.default_rng(0)
    x, needed = rng.normal(size=(3, 7, 2)), rng.random((3, 7)) < share

    def one(needed, x):
        return only_if(needed, lambda x, power: jnp.cumsum(x**power), x, 2.0, group=group)

    expected = np.where(needed[..., None], np.cumsum(x**2, axis=-1), 0)
    np.testing.assert_allclose(jax.jit(jax.vmap(jax.vmap(one)))(needed, x), expected)
