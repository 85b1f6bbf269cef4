"""A run: stages of independent units, each computed once and delivered in order.

A unit is a tuple of arguments for a module-level function. Its result is made of JSON values and
numpy arrays (a tuple comes back from a checkpoint as a list). A checkpoint knows a unit by its
stage and number, so the units must follow from the run's parameters alone, never from `jobs`; a
release that divides a stage differently must give it a new name.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sized
from contextlib import ExitStack, closing
from typing import Any, Self

from groupsearch.errors import RunError
from groupsearch.runs.checkpoint import Checkpoint
from groupsearch.runs.options import RunOptions
from groupsearch.runs.progress import progress_bar
from groupsearch.runs.workers import WorkerDied, Workers

Unit = tuple[Any, ...]

# Starting workers takes about a second, so each kind of unit begins in this process. That also
# compiles its kernels once, before any worker looks for them in the cache.
_INLINE_SECONDS = 0.4
_MAX_DEATHS = 3


class Run:
    """The workers, checkpoint and progress bars of one computation; use it in a `with`."""

    def __init__(
        self, command: str, parameters: Mapping[str, Any], options: RunOptions | None = None
    ) -> None:
        self.options = options or RunOptions()
        self._checkpoint: Checkpoint | None = None
        self._inline_seconds: dict[object, float] = defaultdict(float)
        with ExitStack() as cleanup:
            if self.options.checkpoint is not None:
                checkpoint = Checkpoint(self.options.checkpoint, {"command": command, **parameters})
                self._checkpoint = cleanup.enter_context(closing(checkpoint))
            self._workers = Workers(self.options, cleanup)
            self._cleanup = cleanup.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def map(
        self,
        stage: str,
        function: Callable[..., Any],
        units: Iterable[Unit],
        total: int | None = None,
        *,
        quiet: bool = False,
    ) -> Generator[Any, None, None]:
        """Yield `function(*unit)` for each unit, in order. Close it to stop early.

        `units` may be lazy or endless; `total` then gives its length for the progress bar.
        A `quiet` stage draws no bar.
        """
        results = self._in_order(stage, function, units, total, quiet)
        return self._cleanup.enter_context(closing(results))

    def _in_order(
        self,
        stage: str,
        function: Callable[..., Any],
        units: Iterable[Unit],
        total: int | None,
        quiet: bool,
    ) -> Generator[Any, None, None]:
        checkpoint = self._checkpoint
        saved = checkpoint.finished(stage) if checkpoint else set()
        total = len(units) if isinstance(units, Sized) else total
        pending = ((number, unit) for number, unit in enumerate(units) if number not in saved)
        early: dict[int, Any] = {}
        due = 0
        with (
            progress_bar(
                stage, total, False if quiet else self.options.progress, len(saved)
            ) as bar,
            closing(self._compute(function, pending)) as computed,
        ):
            while True:
                if due in early:
                    yield early.pop(due)
                    due += 1
                elif checkpoint and due in saved:
                    yield checkpoint.load(stage, due)
                    due += 1
                elif finished := next(computed, None):
                    number, early[finished[0]] = finished
                    if checkpoint:
                        checkpoint.save(stage, number, early[number])
                    bar.update()
                else:
                    return

    def _compute(
        self, function: Callable[..., Any], pending: Iterator[tuple[int, Unit]]
    ) -> Generator[tuple[int, Any], None, None]:
        for number, unit in pending:
            warm = self._inline_seconds[function] > _INLINE_SECONDS
            if self._workers.remote or (warm and self._workers.wanted):
                yield from self._share_out(function, {number: unit}, pending)
                return
            started = time.monotonic()
            result = function(*unit)
            self._inline_seconds[function] += time.monotonic() - started
            yield number, result

    def _share_out(
        self,
        function: Callable[..., Any],
        unanswered: dict[int, Unit],
        pending: Iterator[tuple[int, Unit]],
    ) -> Generator[tuple[int, Any], None, None]:
        def handed_out() -> Iterator[tuple[int, Unit]]:
            yield from list(unanswered.items())
            for number, unit in pending:
                unanswered[number] = unit
                yield number, unit

        deaths: dict[int, int] = {}
        while True:
            try:
                with closing(self._workers.run(function, handed_out())) as results:
                    for number, result in results:
                        del unanswered[number]
                        yield number, result
                return
            except WorkerDied:
                oldest = min(unanswered, default=-1)
                deaths[oldest] = deaths.get(oldest, 0) + 1
                if deaths[oldest] == _MAX_DEATHS:
                    raise RunError(
                        f"a worker died {_MAX_DEATHS} times on the same work, perhaps for lack of"
                        " memory; try fewer jobs"
                    ) from None
