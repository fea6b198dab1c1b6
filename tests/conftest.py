import os
import signal
from pathlib import Path

import jax
import pytest

from jaxtunnel.engine import compiling
from tests.vacuous import guard_comparisons

# One compile cache for the tests, their workers and their subprocesses, and never the user's own.
os.environ["JAXTUNNEL_CACHE"] = str(Path(__file__).parent.parent / ".pytest_cache" / "kernels")
os.environ["OMP_NUM_THREADS"] = "1"  # the workers fill the cores
os.environ["MPLBACKEND"] = "Agg"

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_numpy_rank_promotion", "raise")
guard_comparisons()

# A job in the background ignores Ctrl-C, and so would the runs that the tests start in order to interrupt them.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def unoptimised(request, monkeypatch):
    """A toy function compiles in a third of the time with no optimiser. The models and the slow tests keep it."""
    options = {"xla_backend_optimization_level": 0, "xla_cpu_use_fusion_emitters": False}
    options = {name: value for name, value in options.items() if compiling.is_known(name, value)}
    if not request.node.get_closest_marker("slow"):
        monkeypatch.setattr(compiling, "compile_plain", lambda lowered: lowered.compile(options))
