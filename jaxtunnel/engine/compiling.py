"""Compiles kernels, and keeps them in memory and in a per-user cache on disk.

JAX's own cache is keyed by the traced program, and tracing is most of a warm start. This one is keyed by a
description of the kernel, with everything else that its machine code depends on. So an entry from another
JAX, another jaxtunnel or another processor is never found, and a damaged one is compiled again.
"""

import hashlib
import os
import pickle
import platform
import sys
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jax
import jaxlib
import numpy as np
from jax.experimental import serialize_executable
from jax.stages import Compiled, Lowered

from jaxtunnel import process
from jaxtunnel.engine.devices import on_cpu
from jaxtunnel.storage.files import replacing

_KEPT_IN_MEMORY = 64
_MOST_MAPS = 30_000  # a kernel's code takes thousands, and XLA aborts at Linux's usual limit of 65,530
_CACHE_BYTES = 512 * 2**20  # beyond this, the entries longest unused are removed
# Every core has a batch of its own, so XLA's splitting of small operations over threads only adds waiting.
_ONE_CORE_EACH = {"xla_disable_hlo_passes": "cpu-parallel-task-assigner", "xla_cpu_experimental_ynn_fusion_type": ""}
_FEWER_COPIES = {"xla_cpu_copy_insertion_use_region_analysis": True}  # of a loop's state
_WIDE = {"xla_cpu_prefer_vector_width": 512, **_FEWER_COPIES}
_UNOPTIMISED = {
    "xla_disable_hlo_passes": "cpu-parallel-task-assigner,while-loop-invariant-code-motion,while-loop-constant-sinking",
    "xla_backend_optimization_level": 0,
    "xla_llvm_disable_expensive_passes": True,
    "xla_cpu_use_fusion_emitters": False,
    "xla_cpu_parallel_codegen_split_count": 2,  # each part of the program repeats the set-up of the code generator
}
_SETTINGS = ("jax_default_matmul_precision", "jax_use_simplified_jaxpr_constants")  # that change a program
_loaded: dict[str, Compiled] = {}
_lock = threading.RLock()


def digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


@cache
def code_version() -> str:
    """A digest of this package's source as it was imported, and of the JAX under it."""
    return digest(process.SOURCE_DIGEST, jax.__version__, jaxlib.__version__)


def program_digest(lowered: Lowered) -> str:
    """Of a program's text, and of the arrays that it closes over, which JAX may keep out of the text."""
    data = hashlib.sha256(lowered.as_text().encode())
    for constant in getattr(lowered._lowering, "const_args", ()):
        is_key = jax.dtypes.issubdtype(getattr(constant, "dtype", float), jax.dtypes.prng_key)
        data.update(np.asarray(jax.random.key_data(constant) if is_key else constant).tobytes())
    return data.hexdigest()


def compile_tuned(lowered: Lowered) -> Compiled:
    """Compiles one of the package's own kernels, using the half of an AVX-512 register that XLA leaves idle.

    At that width JAX 0.10.2 miscompiles `arctan`. So a kernel that holds one keeps the default, as do users'
    functions, which may hold anything. The tests check every other function that a model or a formula uses.
    """
    return lowered.compile(_known(_ONE_CORE_EACH | (_WIDE if ".atan" not in lowered.as_text() else {})))


def compile_brief(lowered: Lowered) -> Compiled:
    """Compiles a kernel that will solve only a few cases, in a fraction of the time."""
    return lowered.compile(_known(_ONE_CORE_EACH | _UNOPTIMISED))


def compile_plain(lowered: Lowered) -> Compiled:
    """Compiles a user's function."""
    return lowered.compile(_known(_ONE_CORE_EACH))


@cache
def is_known(option: str, value: Any) -> bool:
    """Whether this version of XLA has a setting."""
    with suppress(jax.errors.JaxRuntimeError):
        return bool(jax.jit(lambda: None).lower().compile({option: value}))
    return False


def _known(wanted: dict[str, Any]) -> dict[str, Any]:
    """Those of our settings for a CPU that XLA knows."""
    return {name: value for name, value in wanted.items() if on_cpu() and is_known(name, value)}


def executable(key: str, lower: Callable[[], Lowered], built_in: bool, brief: bool = False) -> Compiled:
    """The kernel that `key` describes. `lower` is called only if it has to be compiled.

    Only the package's own kernels are kept on disk, since a user's may call into its process.
    """
    process.check_not_forked()
    key = digest(key, brief, [jax.config.values.get(name) for name in _SETTINGS])
    with _lock:
        if key not in _loaded:
            while _loaded and (len(_loaded) >= _KEPT_IN_MEMORY or _memory_maps() > _MOST_MAPS):
                del _loaded[next(iter(_loaded))]
            stored = built_in and not process.source_changed()
            path = _cache_folder() / f"{digest(key, code_version(), _machine())}.kernel" if stored else None
            found, hits = _read(path) if path else None, _jax_cache_hits().total()
            compiler = compile_brief if brief else compile_tuned if built_in else compile_plain
            _loaded[key] = found or compiler(lower())
            # A kernel that JAX loaded from its own cache serialises without its machine code.
            if path and not found and _jax_cache_hits().total() == hits and not process.source_changed():
                _write(path, _loaded[key])
        _loaded[key] = _loaded.pop(key)  # the longest unused comes first
        return _loaded[key]


@cache
def _jax_cache_hits() -> Counter[str]:
    hits: Counter[str] = Counter()
    jax.monitoring.register_event_listener(lambda event, **_: hits.update([event] * event.endswith("/cache_hits")))
    return hits


def _memory_maps() -> int:
    with suppress(OSError):
        return Path("/proc/self/maps").read_bytes().count(b"\n")
    return 0


def _cache_folder() -> Path:
    import platformdirs

    return Path(os.environ.get("JAXTUNNEL_CACHE") or platformdirs.user_cache_dir("jaxtunnel"))


@cache
def _machine() -> tuple[Any, ...]:
    features = platform.machine(), platform.node()
    with suppress(OSError, StopIteration), Path("/proc/cpuinfo").open() as lines:
        features = platform.machine(), next(line for line in lines if line.startswith(("flags", "Features")))
    devices = [(device.device_kind, device.client.platform_version) for device in jax.local_devices()]
    libraries = [version(name) for name in ("numpy", "scipy", "optax")]
    return features, devices, libraries, sys.version, os.environ.get("XLA_FLAGS")


def _read(path: Path) -> Compiled | None:
    with suppress(Exception):  # whatever is wrong with an entry, compiling again is the cure
        data = path.read_bytes()
        mine = not hasattr(os, "getuid") or path.stat().st_uid == os.getuid()
        if mine and hashlib.sha256(data[32:]).digest() == data[:32]:
            with suppress(OSError):
                path.touch()
            code, inputs, outputs = pickle.loads(data[32:])
            return serialize_executable.deserialize_and_load(
                code, inputs, outputs, execution_devices=jax.local_devices()
            )
    return None


def _write(path: Path, compiled: Compiled) -> None:
    with suppress(OSError, ValueError, NotImplementedError):  # a run never fails for want of a cache
        data = pickle.dumps(serialize_executable.serialize(compiled))
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with replacing(path) as draft:
            draft.write_bytes(hashlib.sha256(data).digest() + data)
        total = 0
        for entry in sorted(path.parent.glob("*.kernel"), key=lambda entry: -entry.stat().st_mtime):
            total += entry.stat().st_size
            if total > _CACHE_BYTES:
                entry.unlink()
