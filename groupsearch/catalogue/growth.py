"""Growing classes by symbols: a whole level at a time, or depth first to one solution."""

from collections.abc import Generator, Sequence
from contextlib import closing
from itertools import count
from typing import Any

import numpy as np

from groupsearch.catalogue.batches import as_keys, from_keys, symmetry_of
from groupsearch.catalogue.units import STEPS_PER_SLICE, Insertion, extend_tasks
from groupsearch.errors import LimitError
from groupsearch.runs.run import Run

MAX_CLASSES = 2_000_000
MAX_LEVEL_BYTES = 500_000_000

_USUAL_STEPS = 3 * STEPS_PER_SLICE
_MOST_STEPS = 10 * STEPS_PER_SLICE
_PILOT_TASKS = 32
_DIVE_TASKS = 256
_DIVE_UNITS = 64

Task = tuple[bytes, list[int]]


def most_classes(rows: int, v: int) -> int:
    return min(MAX_CLASSES, MAX_LEVEL_BYTES // (rows * v))


def _unit(insertion: Insertion, tasks: Sequence[Task], budget: int) -> tuple[Any, ...]:
    parents = np.frombuffer(b"".join(parent for parent, _ in tasks), np.uint8)
    paths = [path for _, path in tasks]
    return insertion, parents.reshape(len(tasks), -1, insertion.v - 1), paths, budget


def _search(
    run: Run, stage: str, insertion: Insertion, tasks: Sequence[Task], size: int, budget: int
) -> Generator[tuple[dict[str, Any], list[Task]], None, None]:
    """Run the tasks in units of `size`; yield each unit's result with the tasks that it left."""
    firsts = range(0, len(tasks), size)
    units = (_unit(insertion, tasks[first : first + size], budget) for first in firsts)
    with closing(run.map(stage, extend_tasks, units, len(firsts))) as results:
        for number, result in enumerate(results):
            yield result, [(tasks[firsts[number] + i][0], path) for i, path in result["left"]]


def _tasks_per_unit(insertion: Insertion, tasks: Sequence[Task]) -> int:
    """A task takes microseconds or hours, so try a few. This does not depend on the machine."""
    if len(tasks) <= _PILOT_TASKS:
        return 1
    pilot = extend_tasks(*_unit(insertion, tasks[:: len(tasks) // _PILOT_TASKS], STEPS_PER_SLICE))
    return max(1, _USUAL_STEPS * pilot["started"] // pilot["steps"])


def grow_level(parents: np.ndarray, insertion: Insertion, run: Run) -> tuple[np.ndarray, int]:
    """Every class that extends a parent, and the number of solutions before rejecting isomorphs."""
    rows, v = parents.shape[1], insertion.v
    tasks: list[Task] = [(parent, []) for parent in as_keys(parents)]
    forms: set[bytes] = set()
    solutions = passes = 0
    while tasks:
        passes += 1
        stage, size = f"{v} symbols, pass {passes}", _tasks_per_unit(insertion, tasks)
        unfinished = []
        for result, left in _search(run, stage, insertion, tasks, size, _MOST_STEPS):
            forms.update(as_keys(result["forms"]))
            solutions += result["solutions"]
            unfinished += left
            if len(forms) > most_classes(rows, v):
                raise LimitError(
                    f"the classes on {v} symbols are past the limit of {most_classes(rows, v):,};"
                    " hold the symbols to fewer distributions, or stop at the first solution"
                )
        tasks = unfinished
    return from_keys(forms, rows, v), solutions


def grow_first(parents: np.ndarray, insertions: Sequence[Insertion], run: Run) -> np.ndarray:
    """A batch of one array that passes through all the insertions; empty if there is none."""
    rows, v = parents.shape[1], insertions[-1].v
    waiting: list[list[Task]] = [[] for _ in insertions]
    waiting[0] = [(parent, []) for parent in as_keys(parents)]
    seen: list[set[bytes]] = [set() for _ in insertions]
    for dive in count():
        if not any(waiting):
            break
        depth = max(level for level, tasks in enumerate(waiting) if tasks)
        # An easy search ends within a few narrow dives; a hard one widens to use the workers.
        taken = _DIVE_TASKS * min(_DIVE_UNITS, 1 + dive // 8)
        tasks, waiting[depth] = waiting[depth][:taken], waiting[depth][taken:]
        stage = f"{insertions[depth].v} symbols, dive {dive + 1}"
        fresh: set[bytes] = set()
        unfinished = []
        for result, left in _search(
            run, stage, insertions[depth], tasks, _DIVE_TASKS, STEPS_PER_SLICE
        ):
            if insertions[depth].v == v and len(result["forms"]):
                return result["forms"][:1]
            fresh.update(as_keys(result["forms"]))
            unfinished += left
        waiting[depth] = unfinished + waiting[depth]
        if fresh := fresh - seen[depth]:
            if len(seen[depth]) > most_classes(rows, v) // len(seen):
                seen[depth].clear()  # forgetting only repeats work
            seen[depth] |= fresh
            children = from_keys(fresh, rows, insertions[depth].v)
            # Symmetric arrays extend far more often than others.
            ranking = np.argsort(-symmetry_of(children).automorphism_orders, kind="stable")
            waiting[depth + 1] = [(child, []) for child in as_keys(children[ranking])]
    return np.empty((0, rows, v), np.uint8)
