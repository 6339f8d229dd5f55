"""An ordered `map` over this process, worker processes, or a Dask cluster."""

import os
import pickle
import signal
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from importlib import import_module
from typing import Any, NoReturn, TypeVar

from oracle.arithmetic.errors import InputError, LimitError, brief
from oracle.runtime.versions import installed

_Task = TypeVar("_Task")
_Outcome = TypeVar("_Outcome")

# Starting workers takes about this long, so a shorter run does without them unless it asks for some.
_SECONDS_ALONE = 1.0
# Tasks in flight for each worker: enough to stay busy behind a slow one, few enough to bound memory.
_AHEAD = 32


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Terminated(BaseException):
    pass


def _raise_terminated(*_: object) -> NoReturn:
    raise _Terminated


def _timed(function: Callable[[_Task], _Outcome], task: _Task) -> tuple[_Outcome, float]:
    start = time.perf_counter()
    return function(task), time.perf_counter() - start


def _in_process_pool(function: Callable[[_Task], _Outcome], task: _Task) -> tuple[_Outcome, float]:
    """Unwind when told to stop, so that the task ends any process of its own."""
    signal.signal(signal.SIGTERM, _raise_terminated)
    try:
        return _timed(function, task)
    except _Terminated:
        os._exit(0)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


class Workers:
    """A context in which to run tasks. Leaving it ends the workers that it started.

    By default it uses every core. A function and its tasks must pickle.
    """

    def __init__(self, jobs: int | None = 1, scheduler: str | None = None) -> None:
        if scheduler is not None and jobs is not None:
            raise InputError("--jobs and --scheduler exclude each other; a cluster has its own workers")
        self._jobs, self._scheduler = jobs or cores(), scheduler
        self._patience = _SECONDS_ALONE if jobs is None and scheduler is None else 0.0
        self._submit: Callable[..., Any] | None = None
        self._lost: type[BaseException] | tuple[()] = ()
        self._cleanup = ExitStack()

    def __enter__(self) -> "Workers":
        if self._scheduler is not None:
            self._connect(self._scheduler)
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def _start_processes(self) -> None:
        import multiprocessing

        import pebble

        context: Any = multiprocessing.get_context("spawn")
        pool = pebble.ProcessPool(self._jobs, context=context)
        self._cleanup.callback(pool.join)
        self._cleanup.callback(pool.stop)
        self._submit = lambda *arguments: pool.schedule(_in_process_pool, arguments)
        self._lost = pebble.ProcessExpired

    def _connect(self, address: str) -> None:
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise InputError("--scheduler needs Dask: install the oracle with its [dask] extra") from None
        try:
            client = self._cleanup.enter_context(
                distributed.Client(address, timeout=10, set_as_default=False)
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {brief(address)!r}: {brief(error, 90)}"
            ) from None
        try:
            versions = set(client.run(_version).values())
        except ImportError:
            versions = {"none"}
        if versions != {_version()}:
            self._cleanup.close()
            found = f"they have {', '.join(sorted(versions))}" if versions else "the cluster has none"
            raise InputError(f"the Dask workers must have {_version()}, but {found}")
        self._jobs = sum(client.nthreads().values())
        self._submit = lambda *arguments: client.submit(_on_cluster, _sealed(arguments), pure=False)
        self._lost = distributed.KilledWorker

    def map(self, function: Callable[[_Task], _Outcome], tasks: Iterable[_Task]) -> Iterator[_Outcome]:
        return (outcome for outcome, _ in self.timed_map(function, tasks))

    def timed_map(
        self, function: Callable[[_Task], _Outcome], tasks: Iterable[_Task]
    ) -> Iterator[tuple[_Outcome, float]]:
        """Each outcome with the seconds that it took, in the order of the tasks."""
        deadline = time.monotonic() + self._patience
        pending: deque[tuple[_Task, Any]] = deque()
        for task in tasks:
            if self._submit is None:
                if self._jobs == 1 or time.monotonic() < deadline:
                    yield _timed(function, task)
                    continue
                self._start_processes()
            assert self._submit is not None
            pending.append((task, self._submit(function, task)))
            if len(pending) >= _AHEAD * self._jobs:
                yield self._outcome(function, *pending.popleft())
        while pending:
            yield self._outcome(function, *pending.popleft())

    def _outcome(
        self, function: Callable[[_Task], _Outcome], task: _Task, future: Any
    ) -> tuple[_Outcome, float]:
        """A task whose worker died runs once more."""
        assert self._submit is not None
        try:
            return future.result()  # type: ignore[no-any-return]
        except self._lost:
            try:
                return self._submit(function, task).result()  # type: ignore[no-any-return]
            except self._lost:
                raise LimitError("a worker died twice on one task; it may have run out of memory") from None


def _version() -> str:
    return " with ".join(f"{name} {version}" for name, version in installed().items())


def _sealed(arguments: object) -> bytes:
    """Dask would look inside tuples and dataclasses for tasks of its own."""
    return pickle.dumps(arguments)


def _on_cluster(sealed: bytes) -> tuple[Any, float]:
    return _timed(*pickle.loads(sealed))
