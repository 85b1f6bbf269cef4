"""Isomorphism of arrays: renaming the symbols, reversing every row, or both.

An array is a multiset of rows, so their order never matters. It need not be a PSCA.
"""

from typing import Any

import numpy as np

from groupsearch.arrays.canonical import candidate_starts, try_starts
from groupsearch.arrays.rows import as_rows
from groupsearch.errors import LimitError

MAX_ENTRIES = 2_000_000
MAX_SYMBOLS = 1000
_ENTRIES_PER_SLICE = 50_000_000


def _sorted_rows(array: Any) -> np.ndarray:
    rows = as_rows(array)
    count, v = rows.shape
    if rows.size > MAX_ENTRIES or v > MAX_SYMBOLS:
        raise LimitError(
            f"an array of {count:,} rows on {v:,} symbols is past the limit for isomorphism:"
            f" {MAX_ENTRIES:,} entries and {MAX_SYMBOLS:,} symbols"
        )
    return np.ascontiguousarray(rows[np.lexsort(rows.T[::-1])])


def _form_and_starts(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `canonical.canonise`, but in slices, so that a large array can be interrupted."""
    count, v = rows.shape
    forest = candidate_starts(rows)
    form, source = np.empty_like(rows), np.empty(count, np.int32)
    step = max(1, _ENTRIES_PER_SLICE // (v * (count + v)))
    best = -1
    for first in range(0, 2 * count, step):
        best = try_starts(rows, forest, first, min(first + step, 2 * count), best, form, source)
    return form, np.flatnonzero(forest == best)


def canonical_form(array: Any) -> np.ndarray:
    """The representative of the array's isomorphism class: sorted rows, the first 0, 1, 2, ...

    >>> canonical_form([[2, 0, 1], [1, 0, 2]]).tolist()
    [[0, 1, 2], [2, 1, 0]]
    """
    return _form_and_starts(_sorted_rows(array))[0]


def are_isomorphic(first: Any, second: Any) -> bool:
    """Whether renaming symbols, with or without reversing every row, turns one into the other.

    >>> are_isomorphic([[0, 1, 2], [0, 2, 1]], [[0, 1, 2], [1, 0, 2]])
    True
    """
    return np.array_equal(canonical_form(first), canonical_form(second))


def automorphism_order(array: Any) -> int:
    """How many pairs (renaming, reversed or not) map the array to itself.

    >>> automorphism_order([[0, 1, 2], [1, 2, 0], [2, 0, 1]])
    6
    """
    return len(_form_and_starts(_sorted_rows(array))[1])


def is_isomorphic_to_group(array: Any) -> bool:
    """Whether the distinct rows, after renaming symbols, are the elements of a group.

    >>> is_isomorphic_to_group([[1, 0, 2], [2, 1, 0], [0, 2, 1], [0, 2, 1]])
    True
    """
    rows = _sorted_rows(array)
    distinct = rows[np.r_[True, (rows[1:] != rows[:-1]).any(axis=1)]]
    # The rows are a coset of a group exactly when renamings alone take any row to any other.
    directions = _form_and_starts(distinct)[1] & 1
    return int((directions == directions[0]).sum()) == len(distinct)
