"""Running work on every core. No result depends on how many there are."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from functools import cache
from typing import TypeVar

from simcore.base.cancelling import checkpoint

T = TypeVar("T")
R = TypeVar("R")

# Forty classes of this many simulations, with their rates, fit in a core's own cache.
CHUNK = 1000

_cores_are_taken = ContextVar("cores_are_taken", default=False)


def chunks(simulations: int, size: int = CHUNK) -> list[slice]:
    """The same pieces whatever the number of threads, so that sums come out the same."""
    return [slice(at, min(at + size, simulations)) for at in range(0, simulations, size)]


def in_parallel(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`work` on each item, on HINDSIGHT_THREADS threads or else one a core. Not re-entrant."""
    items, threads, context = list(items), _threads(), copy_context()

    def checked(item: T) -> R:
        checkpoint()
        return work(item)

    if threads == 1 or len(items) == 1 or _cores_are_taken.get():
        return [checked(item) for item in items]
    pool = _pool(threads, os.getpid())
    return list(pool.map(lambda item: context.copy().run(checked, item), items))


def side_by_side(first: Callable[[], R], second: Callable[[], R]) -> list[R]:
    """Two long pieces of work, the first on this thread. Neither holds up the shared pool."""
    if _threads() == 1:
        return [first(), second()]
    context = copy_context()
    context.run(_cores_are_taken.set, _threads() == 2)
    with ThreadPoolExecutor(1, thread_name_prefix="simcore-half") as helper:
        other = helper.submit(context.copy().run, second)
        return [context.run(first), other.result()]


def _threads() -> int:
    if (asked := os.environ.get("HINDSIGHT_THREADS", "")).isdecimal() and int(asked):
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """One pool a process, because a forked child has none of its parent's threads."""
    return ThreadPoolExecutor(threads, thread_name_prefix="simcore")
