"""The devices at hand."""

import os
from pathlib import Path
from shutil import which

import jax

from jaxtunnel import machine

_FEEDING_THREADS = 2  # one prepares a batch while the devices work on another


def on_cpu() -> bool:
    return jax.local_devices()[0].platform == "cpu"


def threads() -> int:
    """How many pieces to work on at once. `vmap` keeps one core busy, so a CPU needs one for each core."""
    if not on_cpu():
        return _FEEDING_THREADS
    return -(-machine.cores() // jax.local_device_count())


def describe() -> str:
    devices = jax.local_devices()
    return devices[0].device_kind if len(devices) == 1 else f"{len(devices)} x {devices[0].device_kind}"


def idle_gpu_warning() -> str | None:
    """What to say if the machine has an NVIDIA GPU that JAX is not using, other than by request."""
    present = Path("/proc/driver/nvidia/version").exists() or which("nvidia-smi")
    if not present or not on_cpu() or os.environ.get("JAX_PLATFORMS") == "cpu":
        return None
    return 'This machine has an NVIDIA GPU that JAX cannot use. Install the extra: pip install ".[cuda]"'
