"""The compiled inner loop of the direct count."""

import numpy as np

from groupsearch.compiled import kernel


@kernel
def count_patterns(positions: np.ndarray, subsets: np.ndarray) -> np.ndarray:
    """`positions[x, r]` is the column of symbol x in row r. Count each subset's orderings."""
    size, t = positions.shape[1], subsets.shape[1]
    orderings = 1
    for radix in range(2, t + 1):
        orderings *= radix
    counts = np.zeros((len(subsets), orderings), np.int64)
    patterns = np.empty(size, np.uint32)
    for subset in range(len(subsets)):
        patterns.fill(0)
        weight = orderings
        for i in range(t - 1):
            weight //= t - i
            for j in range(i + 1, t):
                first, second = positions[subsets[subset, i]], positions[subsets[subset, j]]
                for row in range(size):
                    patterns[row] += np.uint32(weight) * np.uint32(second[row] < first[row])
        for row in range(size):
            counts[subset, patterns[row]] += 1
    return counts
