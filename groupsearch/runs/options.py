"""How a long computation runs. No option here changes its result."""

import os
from dataclasses import dataclass

from groupsearch.limits import check_integer

MAX_JOBS = 1024


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """How a long computation runs. No option changes its result.

    jobs: worker processes; None is one per core.
    checkpoint: a file that records finished work, and from which a later call resumes.
    scheduler: the address of a Dask scheduler, whose workers replace the local ones.
    progress: whether to draw bars; None draws them in a terminal or notebook only.
    """

    jobs: int | None = None
    checkpoint: str | os.PathLike[str] | None = None
    scheduler: str | None = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None:
            check_integer("jobs", self.jobs, 1, MAX_JOBS)
