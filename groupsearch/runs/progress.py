"""Progress bars on stderr, with the time left: in a terminal or notebook, never in a pipe."""

import math
import sys
from typing import Any, Self

from groupsearch.runs.deadline import Deadline

_DELAY_SECONDS = 0.5
_LAYOUT = "{l_bar}{bar}| {n_fmt}/{total_fmt} [{elapsed} gone, {remaining} left{postfix}]"


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def progress_bar(label: str, total: int | None, show: bool | None, done: int = 0) -> Any:
    """A tqdm bar, which stays hidden for work that ends within half a second."""
    if show is None:
        show = _in_notebook() or sys.stderr.isatty()
    if show and _in_notebook():
        from tqdm.auto import tqdm
    else:
        from tqdm import tqdm
    return tqdm(
        desc=label,
        total=total,
        initial=done,
        disable=not show,
        leave=False,
        delay=_DELAY_SECONDS,
        smoothing=0.05,
        bar_format=_LAYOUT if total else None,
    )


class ClockBar:
    """The bar of a search that ends by the clock: it counts seconds."""

    def __init__(self, label: str, deadline: Deadline, show: bool | None) -> None:
        self._deadline = deadline
        self._seconds = math.ceil(deadline.remaining) if deadline.end < math.inf else 0
        self._bar = progress_bar(f"{label} (seconds)", self._seconds, show)
        self._shown = 0

    def tick(self) -> None:
        gone = self._seconds - math.ceil(min(self._seconds, self._deadline.remaining))
        self._bar.update(gone - self._shown)
        self._shown = gone

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()
