"""Start-up, the tables, the gain from a second worker, and growth at ten times the input."""

import tempfile
from pathlib import Path

import numpy as np
from measure import command, show

import groupsearch as gs


def start_up(scratch: Path) -> None:
    (scratch / "small.txt").write_text(gs.format_array(gs.build(7, 4)))
    show("--help", command("--help"))
    show("verify, 48 rows", command("verify", scratch / "small.txt"))


def tables(scratch: Path) -> None:
    for label, names in (("groups3 groups4", ["groups3", "groups4"]), ("(all)", [])):
        cache = tempfile.mkdtemp(dir=scratch)
        words = ["tables", *names, "--backend", "gap", "--out", scratch]
        show(f"tables {label}, no groups cached", command(*words, cache=cache))


def second_worker() -> None:
    for words in (
        ["search", "20T36", "-t", 3],
        ["sample", "M22", "-t", 5, "--samples", 2_000_000],
        ["catalogue", 6, 4, 2, "--no-store"],
    ):
        one, two = (command(*words, "--jobs", jobs) for jobs in (1, 2))
        label = " ".join(map(str, words))
        show(f"{label}, 1 job", one)
        show(f"{label}, 2 jobs", two, f"{one.seconds / two.seconds:.2f} times faster")


def hunting(scratch: Path) -> None:
    words = ["hunt", "-v", "17-20", "-t", 4, "--out", scratch / "found"]
    command(*words, "--time-limit", 1)  # lists the groups
    for jobs, seconds in ((1, 4), (1, 40), (2, 40)):
        measured = command(*words, "--time-limit", seconds, "--jobs", jobs)
        walks = sum(target["walks"] for target in measured.result["targets"])
        show(f"hunt -v 17-20 -t 4 for {seconds} s, {jobs} jobs", measured, f"{walks} walks")


def growth(scratch: Path) -> None:
    rows = gs.build(12, 5)
    for copies in (10, 100):
        path = scratch / "rows.txt"
        path.write_text(gs.format_array(np.tile(rows, (copies, 1))))
        show(f"verify -t 5, {copies * len(rows)} rows of 12", command("verify", path, "-t", 5))
    for samples in (100_000, 1_000_000):
        show(
            f"sample M22 -t 5, {samples} samples",
            command("sample", "M22", "-t", 5, "--samples", samples),
        )
    for name in ("16T183", "18T36", "19T4"):
        measured = command("search", name, "-t", 3)
        show(f"search {name} -t 3", measured, f"{measured.result['all_conjugates']:.1e} conjugates")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        start_up(Path(folder))
        tables(Path(folder))
        second_worker()
        hunting(Path(folder))
        growth(Path(folder))
