"""Sweep libraries of groups for unions of cosets that beat the known bounds.

Every prospect waits in one queue, ordered by expected cost per gain. A round takes the best few,
and each one that fails returns with a longer turn and a cost revised by how near it came.
"""

import heapq
import itertools
import logging
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from groupsearch.bounds.certificate import Certificate, certify_cosets
from groupsearch.bounds.prospects import Prospect, successors, take_turn, unscreened
from groupsearch.bounds.upper import best_certificate, file_name, known_certificates
from groupsearch.errors import InputError
from groupsearch.formats.display import Displayed
from groupsearch.formats.text import Source
from groupsearch.groups import library
from groupsearch.groups.group import Group
from groupsearch.limits import check_integer
from groupsearch.runs.deadline import Deadline, TimeUp
from groupsearch.runs.options import RunOptions
from groupsearch.runs.progress import ClockBar
from groupsearch.runs.run import Run

MAX_HUNTED_DEGREE = 64
MAX_HUNTED_STRENGTH = 8
MAX_HUNTED_ORDER = 2**30
MAX_COSETS = 1000
_EVERY_SUBGROUP_DEGREE = 12
_TRANSITIVE_DEGREE = 31
_UNIT_STEPS = 2**27
_ROUND_UNITS = 12

_log = logging.getLogger(__name__)

Sizes = dict[tuple[int, int], int]


@dataclass(frozen=True)
class HuntResult(Displayed):
    """The certificates that a hunt saved, and for each (v, t) what it tried and where it ended.

    A hunt is never exhaustive: a bound that it leaves is "none found".
    """

    improvements: list[Certificate]
    files: list[Path]
    targets: list[dict[str, int]]

    def to_json(self) -> dict[str, Any]:
        return {
            "exhaustive": False,
            "improvements": [
                {"v": c.v, "t": c.t, "lambda": c.lambda_, "file": str(path)}
                for c, path in zip(self.improvements, self.files, strict=True)
            ],
            "targets": self.targets,
        }


class _Queue:
    """Prospects, the most promising first, given the fewest rows known for each target."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        self._heap: list[tuple[float, int, Prospect]] = []
        self._arrivals = itertools.count()
        self._gains: dict[tuple[int, int, int], float] = {}

    def _served(self, v: int, t: int) -> list[tuple[int, int]]:
        return [target for target in self.sizes if target[0] <= v and target[1] <= t]

    def improves(self, prospect: Prospect) -> bool:
        return prospect.size < self.sizes[prospect.listed.degree, prospect.t]

    def most_cosets(self, prospect: Prospect) -> int:
        return (self.sizes[prospect.listed.degree, prospect.t] - 1) // prospect.listed.order

    def _priority(self, prospect: Prospect) -> float:
        v, t, size = claim = prospect.listed.degree, prospect.t, prospect.size
        if claim not in self._gains:
            ratios = (self.sizes[target] / size for target in self._served(v, t))
            self._gains[claim] = sum(math.log(ratio) for ratio in ratios if ratio > 1)
        # The bounds on the gain keep small steps on tight bounds from starving behind leaps on
        # loose ones.
        return round(prospect.outlook - math.log2(0.5 + min(self._gains[claim], 8.0)), 3)

    def push(self, prospects: Iterable[Prospect | None]) -> None:
        for prospect in prospects:
            if prospect and self.improves(prospect):
                entry = (self._priority(prospect), next(self._arrivals), prospect)
                heapq.heappush(self._heap, entry)

    def record(self, certificate: Certificate) -> None:
        for target in self._served(certificate.v, certificate.t):
            self.sizes[target] = min(self.sizes[target], certificate.size)
        self._gains.clear()

    def next_round(self) -> list[list[Prospect]]:
        """Batches of prospects, each batch enough work to be worth sending to a worker."""
        batches: list[list[Prospect]] = []
        while self._heap and len(batches) < _ROUND_UNITS:
            batch, steps = [], 0
            while self._heap and steps < _UNIT_STEPS:
                priority, _, prospect = heapq.heappop(self._heap)
                if self.improves(prospect) and self._priority(prospect) == priority:
                    batch.append(prospect)
                    steps += prospect.steps
                else:
                    self.push([prospect])  # a new bound has lessened its gain
            batches.append(batch)
        return sorted(filter(None, batches), key=lambda batch: -sum(p.steps for p in batch))


def _groups(v: int, most_rows: int, backend: str) -> list[library.Listed]:
    # Rounding the order up lets hunts with slightly different bounds share a cached list.
    most = min(MAX_HUNTED_ORDER, 4 ** math.ceil(math.log(most_rows, 4)))
    if v <= _EVERY_SUBGROUP_DEGREE:
        return library.subgroup_classes(v, max_order=most, backend=backend).groups
    source = library.transitive_groups if v <= _TRANSITIVE_DEGREE else library.primitive_groups
    return source(v, max_order=most, backend=backend).groups


def _labelled(listed: library.Listed, backend: str) -> Group:
    group = listed.group()
    if group.name is None:
        (identity,) = library.identify([group], backend=backend)
        group.name = identity.library if len(group.orbits()) == 1 else identity.structure
    return group


def _take_turns(turns: list[tuple[Any, ...]]) -> list[dict[str, Any]]:
    return [take_turn(*turn) for turn in turns]


def _span(name: str, values: int | Iterable[int], least: int, most: int) -> list[int]:
    given = values if isinstance(values, Iterable) else [values]
    return sorted({check_integer(name, value, least, most) for value in given})


def _spelled(values: Sequence[int]) -> str:
    contiguous = len(values) > 1 and values[-1] - values[0] == len(values) - 1
    return f"{values[0]}-{values[-1]}" if contiguous else ",".join(map(str, values))


def hunt(
    v: int | Iterable[int],
    t: int | Iterable[int],
    *,
    out: Source,
    time_limit: float = 60,
    seed: int = 0,
    max_cosets: int = 48,
    from_scratch: bool = False,
    backend: str = "auto",
    options: RunOptions | None = None,
) -> HuntResult:
    """Look for better upper bounds on g(v,t), and save a certificate in `out` for each.

    `v` and `t` are numbers or ranges. The bounds to beat are those of the shipped certificates
    and of `out`; with `from_scratch`, those of the general constructions alone.
    """
    degrees = _span("v", v, 3, MAX_HUNTED_DEGREE)
    strengths = _span("t", t, 3, MAX_HUNTED_STRENGTH)
    targets = [(n, s) for n in degrees for s in strengths if s <= n]
    if not targets:
        raise InputError("the ranges hold no pair with t ≤ v")
    seed = check_integer("the seed", seed, 0)
    max_cosets = check_integer("the number of cosets", max_cosets, 1, MAX_COSETS)
    deadline = Deadline.after(time_limit)
    parameters = {"v": degrees, "t": strengths, "seed": seed, "max_cosets": max_cosets}
    command = (
        f"groupsearch hunt -v {_spelled(degrees)} -t {_spelled(strengths)} --seed {seed}"
        f" --max-cosets {max_cosets} --time-limit {time_limit:g}" + " --from-scratch" * from_scratch
    )
    Path(out).mkdir(parents=True, exist_ok=True)
    known = [] if from_scratch else known_certificates(out)
    found: list[Certificate] = []
    tasks: Counter[tuple[int, int, str]] = Counter()
    with (
        Run("hunt", {**parameters, "from_scratch": from_scratch}, options) as run,
        ClockBar("hunt", deadline, run.options.progress) as bar,
    ):
        # A resumed hunt must retrace its steps from the bounds that it began with.
        sizes = [best_certificate(*target, known).size for target in targets]
        (before,) = run.map("starting bounds", list, [(sizes,)], quiet=True)
        queue = _Queue(dict(zip(targets, before, strict=True)))
        with suppress(TimeUp):
            for degree in sorted({n for n, _ in targets}):
                deadline.check()
                wanted = [s for n, s in targets if n == degree]
                groups = _groups(degree, queue.sizes[degree, wanted[-1]], backend)
                queue.push(unscreened(listed, s) for listed in groups for s in wanted)
            turn = itertools.count()
            for number, batches in enumerate(iter(queue.next_round, [])):
                units = [
                    ([(p, min(max_cosets, queue.most_cosets(p)), (seed, next(turn)), deadline)
                      for p in batch],)
                    for batch in batches
                ]  # fmt: skip
                answers = itertools.chain.from_iterable(
                    run.map(f"round {number}", _take_turns, units, quiet=True)
                )
                for prospect, answer in zip(itertools.chain(*batches), answers, strict=True):
                    bar.tick()
                    tasks[prospect.listed.degree, prospect.t, prospect.task] += 1
                    if "orders" not in answer:
                        queue.push(successors(prospect, answer))
                    elif queue.improves(prospect):
                        found_by = {"command": command, "seed": seed, "round": number}
                        group = _labelled(prospect.listed, backend)
                        found.append(certify_cosets(group, answer["orders"], prospect.t, found_by))
                        found[-1].save(Path(out, file_name(found[-1])))
                        queue.record(found[-1])
                        _log.info("%s", found[-1].derivation()[0])
    summary = [
        {
            "v": target[0],
            "t": target[1],
            "before": size // math.factorial(target[1]),
            "after": queue.sizes[target] // math.factorial(target[1]),
            "groups": tasks[*target, "screen"],
            "walks": tasks[*target, "walk"],
        }
        for target, size in zip(targets, before, strict=True)
    ]
    return HuntResult(found, [Path(out, file_name(c)) for c in found], summary)
