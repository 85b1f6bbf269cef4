"""Timing shared by the benchmarks."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import psutil


class Timed(NamedTuple):
    result: Any
    seconds: float
    megabytes: float = 0.0


def timed(function: Callable[[], Any], repeats: int = 1) -> Timed:
    """The median wall time of a call."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - started)
    return Timed(result, statistics.median(times))


def _resident_megabytes(process: psutil.Process) -> float:
    try:
        return sum(p.memory_info().rss for p in [process, *process.children(True)]) / 2**20
    except psutil.Error:
        return 0.0


def command(*words: object, cache: str | None = None) -> Timed:
    """Run groupsearch as a user would. The memory is the peak of all its processes together."""
    line = [sys.executable, "-m", "groupsearch", *map(str, words), "--json"]
    environment = {**os.environ, **({"GROUPSEARCH_CACHE": cache} if cache else {})}
    started, peak = time.perf_counter(), 0.0
    process = psutil.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment)
    while True:
        try:
            out, err = process.communicate(timeout=0.1)
            break
        except subprocess.TimeoutExpired:
            peak = max(peak, _resident_megabytes(process))
    if process.returncode > 1:
        sys.exit(err.decode())
    return Timed(json.loads(out) if out[:1] == b"{" else None, time.perf_counter() - started, peak)


def show(label: str, measured: Timed, remark: str = "") -> None:
    memory = f"{measured.megabytes:5.0f} MB" if measured.megabytes else " " * 8
    print(f"{label:<58}{measured.seconds:10.4g} s {memory}  {remark}", flush=True)
