"""One design: the power and the Type I error rates of the tests.

The released names say "size" for a Type I error rate, and "shares" for outcome probabilities.

power         `power`, which picks one of the next three
two_by_two    five tests, with certified worst rates and calibrated levels
any_design    the m-test and Fisher's test, exactly
simulated     the same two, by simulation
rankings      each test as an order on the tables of a 2×2 design
study         what `power` returns, and how it reads
performance   one test's part of that
thetas        the outcome probabilities at which a power is asked for
"""
