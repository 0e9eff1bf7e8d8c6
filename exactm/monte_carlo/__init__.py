"""Random tables, and p-values estimated from them.

simulation    `simulate`: random tables, as in the paper's Methods
estimation    `estimate`: a Monte Carlo p-value, from plain draws or weighted ones
result        what `estimate` returns, and how it reads
interval      the Clopper-Pearson interval, for plain draws
isolation     the caller's numeric settings and ours, kept apart

Is a drawn table in the tail? That is decided exactly.

comparing     batches of tables against the observed one
two_sided     one comparison for the two-sided test
one_sided     the same for the one-sided test
logarithms    logarithms with proved error bounds, which guide those two

Importance sampling, for tiny p-values.

weighted      the weights, their interval, and how many to draw
urn           the distribution that the tables are drawn from
lines         their last free cell, placed at the edge of the tail
tuning        the urn's settings, fitted to a pilot run
densities     log-probabilities in doubles, for any counts
"""
