"""The definitions, written naively, to hold the fast paths against."""

from collections import Counter
from itertools import combinations, permutations


def coverage(rows, t):
    return Counter(s for row in rows for s in combinations([int(x) for x in row], t))


def is_psca(rows, t):
    counts = coverage(rows, t)
    return len({counts[s] for s in permutations(range(len(rows[0])), t)}) == 1


def elements(group):
    found = [tuple(range(group.degree))]
    seen = set(found)
    for element in found:
        for generator in group.generators:
            product = tuple(generator[x] for x in element)
            if product not in seen:
                seen.add(product)
                found.append(product)
    return found


def coset_rows(group, orders):
    return [tuple(g[x] for x in order) for g in elements(group) for order in orders]
