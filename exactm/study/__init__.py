"""The rest of the paper: Monte Carlo, and the comparison with Fisher's and Barnard's tests.

simulation    `simulate`: random tables, as in the paper's Methods
estimation    `estimate`: a Monte Carlo p-value
two_sided     is a drawn table more probable than the observed one? Decided exactly
one_sided     the same for the one-sided test
logarithms    logarithms with proved error bounds, which guide those two
interval      the Clopper-Pearson interval

fisher        `fisher_test`
barnard       `barnard_test`
nuisance      the chance of a set of tables as a polynomial in θ, and its certified maximum
rankings      each test as an order on the tables of a 2×2 design
power         `power`: rejection regions, size, power and ROC points

plots         `plot_surfaces`, `plot_roc`, `plot_size`, `plot_tail`
canvas        the Matplotlib figure that they draw on
"""
