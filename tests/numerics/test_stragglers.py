import jax
import jax.numpy as jnp
import numpy as np
import pytest

from jaxtunnel.numerics.batches import cases_last
from jaxtunnel.numerics.stragglers import at_own_pace, only_if


@pytest.mark.parametrize("group", [1, 4, 64])
@pytest.mark.parametrize("share", [0, 0.4, 1])
def test_gathered_cases_get_their_own_results_and_the_rest_zeros(group, share):
    rng = np.random.default_rng(0)
    x, needed = rng.normal(size=(3, 7, 2)), rng.random((3, 7)) < share

    def one(needed, x):
        return only_if(needed, lambda x, power: jnp.cumsum(x**power), x, 2.0, group=group)

    expected = np.where(needed[..., None], np.cumsum(x**2, axis=-1), 0)
    np.testing.assert_allclose(jax.jit(jax.vmap(jax.vmap(one)))(needed, x), expected)


@pytest.mark.parametrize("needed", [False, True])
def test_a_lone_case_gets_its_result_or_zero(needed):
    assert only_if(jnp.asarray(needed), jnp.square, 3.0) == 9 * needed


@pytest.mark.parametrize("count", [3, 200])
def test_cases_that_go_at_their_own_pace_each_take_their_own_steps(count):
    def halvings(number):
        def step(floor, state):
            return jnp.where(state[0] > 0, jnp.stack([state[0] // 2 * (state[0] > floor), state[1] + 1]), state)

        return at_own_pace(lambda state: state[0] > 0, step, 1, jnp.stack([number, 0]), 16, apart=number % 3 == 0)[1]

    numbers = (2 ** np.random.default_rng(0).uniform(-1, 40, count)).astype(int)
    assert jax.jit(jax.vmap(halvings))(numbers).tolist() == [int(number).bit_length() for number in numbers]


def test_a_function_that_puts_its_nodes_first_gives_each_case_its_own_result():
    series = cases_last(lambda x, scale: scale * jnp.sum(jnp.stack([x, x**2, x**3]), axis=0))
    x = np.arange(6.0).reshape(2, 3)
    np.testing.assert_allclose(jax.vmap(jax.vmap(lambda x: series(x, jnp.asarray(2.0))))(x), 2 * (x + x**2 + x**3))
