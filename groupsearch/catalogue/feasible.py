"""All distribution vectors that satisfy the moment equations, and the compatibility filter."""

from functools import lru_cache
from itertools import combinations
from math import comb, factorial

import numpy as np

from groupsearch.compiled import kernel
from groupsearch.errors import LimitError

MAX_VECTORS = 4_000_000
_VECTORS_PER_SLICE = 10_000


def binomial_moments(v: int, t: int, lambda_: int) -> list[int]:
    """The sums of d(j) * C(j, i) for i < t: the same for every symbol of a PSCA(v, t, λ)."""
    return [factorial(t) * lambda_ * comb(v, i + 1) // v for i in range(t)]


def _facets(columns: int, t: int) -> np.ndarray:
    """The extreme polynomials of degree below t that are non-negative on 0..columns-1.

    Written in the basis C(j, i), they are the inequalities that binomial moments must satisfy
    to come from a non-negative vector on that many columns.
    """
    roots = np.array(list(combinations(range(columns), t - 1)))
    values = (np.arange(columns)[:, None] - roots[:, None, :]).prod(axis=2)
    values = np.vstack([values[(values >= 0).all(axis=1)], -values[(values <= 0).all(axis=1)]])
    return np.column_stack([np.diff(values, i)[:, 0] for i in range(t)])


@lru_cache(maxsize=16)
def feasible_vectors(v: int, t: int, lambda_: int) -> np.ndarray:
    """Every feasible vector, in lexicographic order. The result is shared: do not change it.

    Entries are fixed from the left. The moments left for the later columns are linear in the
    next entry, so the facets give its exact range. The last t entries have one value each.
    """
    moments = np.array([binomial_moments(v, t, lambda_)], np.int64)
    vectors = np.empty((1, 0), np.int32)
    slope = -((-1) ** np.arange(t))
    for later in range(v - 1, t - 1, -1):
        for i in range(1, t):  # move the origin one column to the right
            moments[:, i] -= moments[:, i - 1]
        low, high = np.zeros(len(moments), np.int64), moments[:, 0].copy()
        for facet in _facets(later, t):
            value, rate = moments @ facet, int(slope @ facet)
            if rate > 0:
                np.maximum(low, -(value // rate), out=low)
            else:
                np.minimum(high, value // -rate, out=high)
        choices = np.maximum(high - low + 1, 0)
        total = int(choices.sum())
        if total > MAX_VECTORS:
            raise LimitError(
                f"listing the ({v},{t},{lambda_})-feasible distributions is past the limit of"
                f" {MAX_VECTORS:,} vectors"
            )
        entry = np.arange(total) + np.repeat(low + choices - choices.cumsum(), choices)
        moments = np.repeat(moments, choices, axis=0) + entry[:, None] * slope
        vectors = np.column_stack([np.repeat(vectors, choices, axis=0), entry.astype(np.int32)])
    inverse = np.array([[(-1) ** (i + j) * comb(i, j) for j in range(t)] for i in range(t)])
    return np.hstack([vectors, (moments @ inverse).astype(np.int32)])


def are_compatible(longer: np.ndarray, shorter: np.ndarray) -> np.ndarray:
    """Whether deleting another symbol could turn `longer` into `shorter`; it broadcasts.

    A deletion moves a symbol left by at most one column, so the running totals interlace.
    """
    before, after = np.cumsum(longer, axis=-1), np.cumsum(shorter, axis=-1)
    return np.asarray(((before[..., :-1] <= after) & (after <= before[..., 1:])).all(axis=-1))


@kernel
def _mark_interlaced(
    longer: np.ndarray, shorter: np.ndarray, skip: np.ndarray, marks: np.ndarray
) -> None:
    """skip[i, k] is the next row of `shorter` to differ from row i in its first k entries."""
    count, width = shorter.shape
    witness = 0
    for index in range(len(longer)):
        row, scanning = witness, False  # neighbours mostly share a witness, so try it first
        while row < count:
            k = 0
            while k < width and longer[index, k] <= shorter[row, k] <= longer[index, k + 1]:
                k += 1
            if k == width:
                witness, marks[index] = row, True
                break
            if scanning:
                row = skip[row, k + 1 if shorter[row, k] < longer[index, k] else k]
            else:
                row, scanning = 0, True


@lru_cache(maxsize=16)
def compatible_vectors(v: int, t: int, lambda_: int) -> np.ndarray:
    """The feasible vectors with a chain of compatible ones down to v = t. Shared, as above."""
    feasible = feasible_vectors(v, t, lambda_)
    if v == t:
        return feasible
    shorter = compatible_vectors(v - 1, t, lambda_).cumsum(axis=1, dtype=np.int32)
    skip = np.full((len(shorter), v), len(shorter), np.int32)
    changed = np.logical_or.accumulate(shorter[1:] != shorter[:-1], axis=1)
    for k in range(1, v):
        ends = np.r_[np.flatnonzero(changed[:, k - 1]) + 1, len(shorter)]
        skip[:, k] = np.repeat(ends, np.diff(ends, prepend=0))
    marks = np.zeros(len(feasible), np.bool_)
    for first in range(0, len(feasible), _VECTORS_PER_SLICE):
        part = slice(first, first + _VECTORS_PER_SLICE)
        _mark_interlaced(feasible[part].cumsum(axis=1, dtype=np.int32), shorter, skip, marks[part])
    return feasible[marks]
