"""The keys of a case's inputs and results. A name is the user's, and an `Internal` is the run's own."""

from dataclasses import dataclass

from jax import Array


@dataclass(frozen=True)
class Internal:
    """A key that no parameter or output can clash with. JAX sorts the keys of a dict, so it sorts after every name."""

    role: str
    of: tuple[str | int, ...] = ()  # which one, where the role has several

    def __lt__(self, other: "Key") -> bool:
        return isinstance(other, Internal) and (self.role, self.of) < (other.role, other.of)

    def __gt__(self, other: "Key") -> bool:
        return self != other and not self < other


Key = str | Internal
Row = dict[Key, Array]  # the inputs or the results of one case

SEED = Internal("seed")
SAMPLE = Internal("sample")  # its number
SAMPLES = Internal("samples")  # how many there are in all
NOTES = Internal("notes")  # a result of every case: bit i is set where the subject's note i applies
NOTE_BITS = 31
