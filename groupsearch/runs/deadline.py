"""A time limit that travels with a unit of work."""

import math
import time
from dataclasses import dataclass
from numbers import Real

from groupsearch.errors import InputError


class TimeUp(Exception):
    """A unit was cut short. It has no result, so a resumed run does it again."""


@dataclass(frozen=True)
class Deadline:
    """Wall-clock time, as the workers share no other."""

    end: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        if seconds is None:
            return cls()
        if not isinstance(seconds, Real) or not 0 < seconds < math.inf:
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        return cls(time.time() + seconds)

    @property
    def remaining(self) -> float:
        return max(0.0, self.end - time.time())

    def check(self) -> None:
        if not self.remaining:
            raise TimeUp
