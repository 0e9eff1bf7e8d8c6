"""One table: the m-test beside Fisher's and Barnard's tests and two Bayesian figures.

compare           `compare`, and how its result reads
opinions          each answer in it: exact, estimated, or the reason why there is none
bayes             the Bayes factor, and the posterior probability that θ1 > θ2
fisher            `fisher_test`, summed in integers
weight_counts     the tables with given row sums, counted by weight
fisher_estimate   Fisher's p-value past exact reach: certain bounds, and random draws
barnard           `barnard_test`
nuisance          the probability of a set of 2×2 tables as a polynomial in θ, and its maximum
"""
