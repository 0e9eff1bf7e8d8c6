"""The m-test beside Fisher's and Barnard's tests.

One table
    compare           `compare`, and how its result reads
    opinions          each answer in it: exact, estimated, or the reason why there is none
    bayes             the Bayes factor, and the posterior probability that θ1 > θ2
    fisher            `fisher_test`
    conditional       its tail, summed in integers
    fisher_estimate   its p-value past exact reach
    barnard           `barnard_test`

One design
    power             `power`, which picks one of the next three
    two_by_two        five tests, with certified worst sizes and calibrated levels
    any_design        the m-test and Fisher's test, exactly
    simulated         the same two, by simulation
    study             what `power` returns, and how it reads
    performance       one test's part of that
    shares            the chances of the outcomes, at which a power is asked for

What they stand on
    nuisance          the chance of a set of 2×2 tables as a polynomial in θ, and its maximum
    rankings          each test as an order on the tables of a 2×2 design
    tallies           the tables with given row sums, counted by weight
    tally_cost        what that will cost
    draws             random tables and their scores
    rate              a chance estimated from draws
"""
