"""joblib workers, local or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager, nullcontext
from multiprocessing import resource_tracker
from typing import Any

from groupsearch.errors import BackendError, RunError
from groupsearch.runs.options import RunOptions

_CONNECT_SECONDS = 10


class WorkerDied(Exception):
    """A worker ended in the middle of a unit, which can be handed out again."""


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed outright."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _sigint_held() -> Iterator[None]:
    """Put off Ctrl-C. Workers started meanwhile inherit that, and so never print a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    # Starting either tracker would let the signal through again.
    resource_tracker.ensure_running()
    loky_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _numbered(number: int, function: Callable[..., Any], unit: tuple[Any, ...]) -> tuple[int, Any]:
    return number, function(*unit)


def stop_local_workers() -> None:
    """End the workers that joblib keeps for reuse."""
    if "joblib" in sys.modules:
        for child in multiprocessing.active_children():
            child.terminate()


class Workers:
    """The processes that a run hands its units to. None starts until it is needed."""

    def __init__(self, options: RunOptions, cleanup: ExitStack) -> None:
        self._jobs = options.jobs
        self._client = None
        if options.scheduler is not None:
            self._client = cleanup.enter_context(_connect(options.scheduler))

    @property
    def remote(self) -> bool:
        return self._client is not None

    @property
    def wanted(self) -> bool:
        """Whether there is anywhere to run a unit but this process."""
        import joblib

        return self.remote or (self._jobs or joblib.cpu_count()) > 1

    def run(
        self, function: Callable[..., Any], units: Iterable[tuple[int, tuple[Any, ...]]]
    ) -> Generator[tuple[int, Any], None, None]:
        """Yield (number, result) in order of completion."""
        import joblib

        death: type[Exception] = BrokenExecutor
        if self.remote:
            from distributed import KilledWorker

            death, config = KilledWorker, joblib.parallel_config("dask", client=self._client)
        else:
            config = joblib.parallel_config(
                "loky", initializer=_start_worker, initargs=(os.getpid(),)
            )
        tasks = (joblib.delayed(_numbered)(number, function, unit) for number, unit in units)
        results = None
        try:
            with config, nullcontext() if self.remote else _sigint_held():
                results = joblib.Parallel(
                    n_jobs=self._jobs or -1,
                    return_as="generator_unordered",
                    batch_size=1,
                    max_nbytes=None,  # a read-only memory map would compile each kernel again
                )(tasks)
            for result in results:  # noqa: UP028 (yield from would close it outside the filter)
                yield result
        except death as error:
            raise WorkerDied from error
        finally:
            if results is not None:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # joblib warns of units dropped on purpose
                    results.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise BackendError(
            "a scheduler needs Dask: in the groupsearch checkout, run pip install '.[dask]'"
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise RunError(f"cannot reach a Dask scheduler at {address}: {error}") from None
