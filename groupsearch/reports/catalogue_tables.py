"""The paper's Tables 3 to 5: distribution vectors, the catalogue, and realised distributions."""

import json
import tempfile
import time
from dataclasses import replace
from functools import lru_cache
from importlib.resources import files
from typing import Any

from groupsearch.catalogue.build import build_catalogue
from groupsearch.catalogue.distributions import list_distributions
from groupsearch.catalogue.realised import settle_distributions
from groupsearch.errors import RunError
from groupsearch.published import compare, published
from groupsearch.reports.table import Table, TableRequest
from groupsearch.runs.options import RunOptions

RECORD_VERSION = 1
SLOW_LEVELS = ((6, 4, 2), (7, 4, 2), (8, 4, 2))
_PARAMETERS = {"t": "t", "lambda": "λ", "v": "v"}

Key = tuple[int, int, int]


def _key(entry: dict[str, Any]) -> Key:
    return entry["v"], entry["t"], entry["lambda"]


def recorded(section: str) -> dict[Key, dict[str, Any]]:
    """The "runs" or "estimates" that `benchmarks/catalogue.py --record` measured."""
    record = json.loads((files("groupsearch") / "data" / "catalogue_runs.json").read_text("utf-8"))
    if record["version"] != RECORD_VERSION:
        raise RunError(
            f"catalogue_runs.json has version {record['version']}; reinstall groupsearch"
        )
    return {_key(entry): entry for entry in record[section]}


def _without_checkpoint(request: TableRequest) -> RunOptions:
    """A checkpoint belongs to one run, and a table makes many."""
    return replace(request.options, checkpoint=None)


@lru_cache(maxsize=2)
def _levels(full: bool, options: RunOptions) -> dict[Key, dict[str, Any]]:
    """The counts of each level that the paper completes, from nothing stored, for two tables."""
    levels = {}
    with tempfile.TemporaryDirectory() as store:
        for key in sorted(_key(entry) for entry in published("catalogue") if entry["exact"]):
            if key in SLOW_LEVELS and not full:
                run = recorded("runs")[key]
                source = f"recorded: {run['command']} ({run['cpu_seconds']} s of CPU)"
                levels[key] = {**run, "source": source}
                continue
            began = time.monotonic()
            counts = build_catalogue(*key, store=store, options=options).to_json()
            taken = f" by tables --full ({time.monotonic() - began:.0f} s)"
            levels[key] = {**counts, "source": "computed" + (taken if key in SLOW_LEVELS else "")}
    return levels


def _row(entry: dict[str, Any], ours: dict[str, Any], *counts: str) -> dict[str, Any]:
    """The named counts beside the paper's."""
    verdicts = {count: compare(ours[count], entry[count]) for count in counts}
    differences = [
        f"{count} {verdict}" for count, verdict in verdicts.items() if verdict != "agrees"
    ]
    return {
        **{name: entry[name] for name in _PARAMETERS},
        **{name: ours[name] for name in (*counts, "exhaustive", "source") if name in ours},
        **{f"paper_{count}": entry[count] for count in counts},
        "comparison": "; ".join(differences) or "agrees",
    }


def _columns(*counts: str, source: bool = True) -> dict[str, str]:
    return {
        **_PARAMETERS,
        **{count: count for count in counts},
        **{f"paper_{count}": f"{count} in the paper" for count in counts},
        "comparison": "comparison",
        **({"source": "source"} if source else {}),
    }


def distributions_table(request: TableRequest) -> Table:
    counts = ("compatible", "feasible")
    return Table(
        "distributions",
        "Feasible distribution vectors, and those that compatibility leaves",
        _columns(*counts, source=False),
        [
            _row(entry, list_distributions(*_key(entry)).to_json(), *counts)
            for entry in published("distributions")
        ],
        ["Every count is exhaustive."],
    )


def _unfinished_row(entry: dict[str, Any], options: RunOptions) -> dict[str, Any]:
    found = build_catalogue(*_key(entry), first=True, options=options)
    estimate = recorded("estimates")[_key(entry)]
    return {
        **{name: entry[name] for name in _PARAMETERS},
        "classes": None,
        "groups": None,
        "exhaustive": False,
        "source": f"not computed: roughly {estimate['classes']:,} classes and"
        f" {estimate['core_hours']:g} core-hours from the level below, by sampling",
        "paper_classes": f"{entry['classes']}+",
        "paper_groups": f"{entry['groups']}+",
        "comparison": "not compared; " + ("one array found" if found.classes else "none exists"),
        "example": found.arrays[0].tolist() if found.classes else None,
    }


def catalogue_table(request: TableRequest) -> Table:
    options = _without_checkpoint(request)
    levels = _levels(request.full, options)
    return Table(
        "catalogue",
        "Isomorphism classes of PSCAs, and those that are groups",
        _columns("classes", "groups"),
        [
            _row(entry, levels[_key(entry)], "classes", "groups")
            if entry["exact"]
            else _unfinished_row(entry, options)
            for entry in published("catalogue")
        ],
        [
            "Every count given is exhaustive, so 0 classes means that none exists.",
            "The groups column ignores repeated rows.",
            "A figure with + is the paper's lower bound from an abandoned search.",
            "A recorded row starts from the stored level below it; --full computes it again.",
        ],
    )


def realised_table(request: TableRequest) -> Table:
    options = _without_checkpoint(request)
    levels = _levels(request.full, options)
    rows, notes = [], ["Every count is exhaustive. A vector and its reverse are both counted."]
    for entry in published("realised"):
        key = _key(entry)
        level = levels.get(key)
        if level is None:
            settled = settle_distributions(*key, options)
            level = {
                "realised": sum(settled.values()),
                "exhaustive": True,
                "source": "computed by targeted searches",
            }
            missing = [list(d) for d, realised in settled.items() if not realised and d <= d[::-1]]
            verdict = compare(missing, published("unrealised_{}_{}_{}".format(*key)))
            notes.append(f"Not realised for {key}, up to reversal: {missing} ({verdict}).")
        ours = {**level, "compatible": list_distributions(*key).compatible}
        rows.append(_row(entry, ours, "realised", "compatible"))
    return Table(
        "realised",
        "Distribution vectors that occur in a PSCA",
        _columns("realised", "compatible"),
        rows,
        notes,
    )
