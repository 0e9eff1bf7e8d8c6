"""Importance sampling, for tiny p-values.

Tables are drawn from a distribution Q that favours the edge of the tail. A table T in the tail gets
the weight P(T) / Q(T), and any other gets 0, so the mean weight is the p-value.

sampler   the weights, their interval, and how many to draw
urn       Q for all but one cell, and how its settings are fitted to a pilot run
lines     the last free cell, placed at the edge of the tail
"""
