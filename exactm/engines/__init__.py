"""One module for each way to sum a tail. All give the same fraction and the same ties.

tail        what every engine returns
recursion   the paper's algorithm, for every test
boundary    two-sided 2×2: along the boundary of the tail
staircase   one-sided 2×2: along the staircase
middle      d×m: meet in the middle, with `halves` (the lists) and `splits` (the two ways to cut)
parallel    the parts of a d×m sum on several processes
choice      the engine for a table, and what it will cost
"""
