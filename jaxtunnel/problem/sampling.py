"""Standard normal samples, each a function of the seed and of its own number alone.

So the samples are the same whatever the batch, the device or the order in which they are drawn.
"""

from functools import cache

import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.extend.random import threefry2x32_p
from jax.scipy import special
from jax.typing import ArrayLike

from jaxtunnel.errors import one_of
from jaxtunnel.problem.grid import Column
from jaxtunnel.problem.limits import whole_number

METHODS = ("monte_carlo", "latin_hypercube", "sobol")
_FEISTEL_ROUNDS = 6
# Multipliers of the nested scramble in Burley (2020), Practical hash-based Owen scrambling.
_SCRAMBLE = (0x6C50B47C, 0xB82F1E52, 0xC7AFE638, 0x8D22F6E6)
_SWAPS = {1: 0x55555555, 2: 0x33333333, 4: 0x0F0F0F0F, 8: 0x00FF00FF, 16: 0x0000FFFF}


def read_method(method: object) -> str:
    short = {"lhs": "latin_hypercube", "random": "monte_carlo"}
    return one_of("sampling method", short.get(str(method).lower(), method), METHODS)


def word_column(name: str, value: object) -> Column:
    """A seed or a count, as an input of a kernel, so that changing it compiles nothing."""
    return Column.fixed(np.uint32(whole_number(name, value, 0, 2**32 - 1)))


def words(seed: ArrayLike, stream: ArrayLike, number: ArrayLike, size: int) -> tuple[Array, Array]:
    """Two random 32-bit words for each of `size` variables."""
    keys = [jnp.full(size, part, jnp.uint32) for part in (seed, stream, number)]
    nothing = keys[0] & keys[1] & keys[2] & 0  # Threefry's CPU rule needs all its operands batched alike
    operands = [part | nothing for part in (*keys, jnp.arange(size, dtype=jnp.uint32))]
    return tuple(threefry2x32_p.bind(*operands))


def monte_carlo(seed: Array, number: ArrayLike, size: int, stream: ArrayLike = 0) -> Array:
    """Independent samples. Different streams are independent too."""
    cell, within = words(seed, stream, number, size)
    return _normal(cell, ~cell, within, 2.0**32)


def latin_hypercube(seed: Array, number: Array, size: int, samples: Array) -> Array:
    """One of `samples` samples that fall one into each of as many equally likely strata of every variable."""
    half = (33 - lax.clz(jnp.maximum(samples, 2) - 1)) // 2
    mask = (jnp.uint32(1) << half) - 1

    def shuffle(cell: Array) -> Array:  # a Feistel network, which permutes the next power of four
        def mix(stage: Array, both: tuple[Array, Array]) -> tuple[Array, Array]:
            left, right = both
            return right, left ^ (words(seed, 1 + stage, right, size)[0] & mask)

        left, right = lax.fori_loop(0, _FEISTEL_ROUNDS, mix, (cell >> half, cell & mask))
        return (left << half) | right

    cell = lax.while_loop(
        lambda cell: jnp.any(cell >= samples),
        lambda cell: jnp.where(cell >= samples, shuffle(cell), cell),
        shuffle(jnp.full(size, number, jnp.uint32)),
    )
    return _normal(cell, samples - 1 - cell, words(seed, 0, number, size)[1], samples.astype(float))


def sobol_bits(samples: int) -> int:
    """The bits of a sample's number that `sobol` must read. Most runs share one value, and one kernel."""
    return max(20, (samples - 1).bit_length())


def sobol(seed: Array, number: Array, size: int, bits: int, replicate: ArrayLike = 0) -> Array:
    """A point of Sobol's sequence, scrambled after Owen. Replicates are scrambled independently."""
    gray = number ^ (number >> 1)
    cell = jnp.zeros(size, jnp.uint32)
    for bit, direction in enumerate(_directions(size, bits)):
        cell ^= jnp.where((gray >> bit) & 1 == 1, direction, np.uint32(0))
    shift, factor = words(seed, 1, replicate, size)
    cell = (_reversed(cell) + shift) * (factor | 1)
    for multiplier in _SCRAMBLE:
        cell ^= cell * np.uint32(multiplier)
    cell = _reversed(cell)
    return _normal(cell, ~cell, jnp.uint32(2**31), 2.0**32)


def _normal(below: Array, above: Array, within: Array, cells: ArrayLike) -> Array:
    """z in a cell with so many below it and above it. Counting from the nearer end keeps both tails."""
    tail = (jnp.minimum(below, above).astype(float) + (within.astype(float) + 0.5) / 2.0**32) / cells
    return jnp.where(below < above, 1, -1) * special.ndtri(jnp.minimum(tail, 1 - jnp.finfo(tail.dtype).eps))


def _reversed(word: Array) -> Array:
    for shift, mask in _SWAPS.items():
        word = ((word & np.uint32(mask)) << shift) | ((word >> shift) & np.uint32(mask))
    return word


@cache
def _directions(size: int, bits: int) -> np.ndarray:
    """SciPy's direction numbers: in Gray-code order, each is the step onto a power of two."""
    from scipy.stats import qmc

    sequence = qmc.Sobol(size, scramble=False, bits=32)
    last, found = sequence.random(1), []
    for bit in range(bits):
        if skipped := max(2**bit - 1 - sequence.num_generated, 0):
            sequence.fast_forward(skipped)
        if sequence.num_generated < 2**bit:
            last = sequence.random(1)
        point = sequence.random(1)
        found.append((last[0] * 2**32).astype(np.uint32) ^ (point[0] * 2**32).astype(np.uint32))
        last = point
    return np.array(found)
