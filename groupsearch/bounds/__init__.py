"""Constructions, certificates and the bounds on g(v,t) that follow from them."""
