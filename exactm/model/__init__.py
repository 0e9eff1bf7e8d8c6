"""The paper, formula by formula. Each formula takes SymPy symbols as well as integers.

arithmetic     binomials, multinomials and exact quotients
closed_forms   a table's probability in closed form
recursions     the paper's base cases and steps (Proofs 1 to 7)
walks          the recursions applied: to one table, and to every table of a design
lattice        the probabilities as counts of lattice paths, for the fast engines

The notation is the paper's. A table has d outcomes (rows) and m groups (columns) of sizes n_j
that sum to N. In a 2×2 table, group j has s_j successes and f_j failures.
"""
