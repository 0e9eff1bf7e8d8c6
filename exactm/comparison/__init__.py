"""The m-test beside Fisher's and Barnard's tests.

fisher        `fisher_test`
barnard       `barnard_test`
nuisance      the chance of a set of tables as a polynomial in θ, and its certified maximum
rankings      each test as an order on the tables of a 2×2 design
power         `power`: rejection regions, size, power and ROC points
"""
