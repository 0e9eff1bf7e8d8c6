"""A table's probability from the integrals that define it, and the routes compared.

coefficients   the constant before each defining integral
integrals      the defining integrals as SymPy expressions, and their exact values
gauss          Gauss-Legendre quadrature with a bound on its error
integrands     the definitions' integrands, with the ceilings that the bound needs
quadrature     the defining integrals by that quadrature
routes         each way to a probability or a p-value, and what it costs
cross_check    `check`: run the routes and compare them
report         what `check` returns, and how it reads
"""
