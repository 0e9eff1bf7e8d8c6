"""One module for each way to sum a tail. All give the same fraction and the same ties.

choice             the engine for a table, and what it will cost
tail               what every engine returns
recursion          the paper's algorithm, for every test
boundary           two-sided 2×2: along the boundary of the tail
staircase          one-sided 2×2: along the staircase
middle             d×m: meet in the middle
splits             its two ways to cut a table in halves
halves             the weights of a half, and how two halves are joined
middle_cost        what each cut costs
parallel           the parts of a d×m sum, on several processes
probability_cost   what one table's probability costs
"""
