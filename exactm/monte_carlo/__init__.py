"""Random tables, and p-values estimated from them.

simulation    `simulate`: random tables, as in the paper's Methods
estimation    `estimate`: a Monte Carlo p-value
two_sided     is a drawn table more probable than the observed one? Decided exactly
one_sided     the same for the one-sided test
logarithms    logarithms with proved error bounds, which guide those two
interval      the Clopper-Pearson interval
"""
