"""One module for each way to sum a tail. All give the same fraction and the same ties.

choice             the engine for a table, and what it will cost
tail               what every engine returns
recursion          the paper's algorithm, for every test
boundary           two-sided 2×2: along the boundary of the tail
staircase          one-sided 2×2: along the staircase
series             the binary splitting that those two share
fixed_row          3×2: along the boundary of what each first row leaves
middle             d×m: meet in the middle
splits             a table cut in halves
by_columns         one way to cut it
by_rows            the other
tallies            the weights of a half, sorted by their logarithms
middle_cost        what each cut costs
pruning            how much of that a table's weight leaves to do
parallel           the parts of a d×m sum, on several processes
probability_cost   what one table's probability costs
"""
