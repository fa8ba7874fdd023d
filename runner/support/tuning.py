"""Settings that make the `vcase` process faster, and change none of its results. Importing `fem` makes none of them."""

import atexit
import ctypes
import gc
import os
import sys

# Options of glibc's mallopt. By default it gives freed arrays back to the system, which must clear them for the next.
_TRIM_THRESHOLD = -1
_TOP_PAD = -2
_MMAP_THRESHOLD = -3
_ARENA_MAX = -8
_ALLOCATOR = {_TRIM_THRESHOLD: 2**28, _TOP_PAD: 2**24, _MMAP_THRESHOLD: 2**25, _ARENA_MAX: 1}


def tune_process() -> None:
    """Call it before NumPy and pydantic are imported."""
    gc.set_threshold(200_000)  # the default spends a tenth of a short run on objects that imports leave alive
    atexit.register(gc.freeze)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # spares a search of all installed packages
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")  # idle BLAS threads would spin on the other cores
    if sys.platform == "linux":
        set_option = getattr(ctypes.CDLL(None), "mallopt", None)  # musl has none
        if set_option is not None:
            for option, value in _ALLOCATOR.items():
                set_option(option, value)
