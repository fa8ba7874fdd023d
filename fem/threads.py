"""Sharing the cores during sparse work."""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def helper_thread() -> Iterator[Executor | None]:
    """Trades BLAS's threads, which only slow sparse work down, for one of our own. None if BLAS had just one."""
    if all(library["num_threads"] < 2 for library in _blas().info()):
        yield None
        return
    with _blas().limit(limits=1):
        helper = ThreadPoolExecutor(1)
        try:
            yield helper
        finally:
            helper.shutdown(cancel_futures=True)
