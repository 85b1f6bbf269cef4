"""Permutation groups, their names, their orbits on tuples, and the libraries that list them."""
