import os
import tempfile

import jax

# One compile cache for the whole test run, its workers and its subprocesses, and never the user's own.
if "PYTEST_XDIST_WORKER" not in os.environ:
    _cache = tempfile.TemporaryDirectory(prefix="jaxtunnel-tests-")
    os.environ["JAXTUNNEL_CACHE"] = _cache.name
os.environ["MPLBACKEND"] = "Agg"

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_numpy_rank_promotion", "raise")
