"""Two-sided d×m: meet in the middle.

A table's probability is its whole weight W over a denominator that the design fixes (see
`model.lattice`). The p-value is 1 less the probability of the tables that are heavier than the
observed one, and this package adds up their weights without visiting them one by one.

Cut each table into two halves. The *margin* of a half is its row sums if the cut runs between two
columns, and its column sums if the cut runs between two rows. Either way,

    W = a · b · link,

where a and b are the weights of the halves, and the *link* depends on their margins alone. For each
margin, list the weights that a half can have, heaviest first, with running sums. Then for given
margins and a given a, the b that make a heavier table are the start of a list. Bisection finds
where they end, and their sum is ready. The smaller half's lists are *stored*. The larger half's are
*streamed*: built for a few margins at a time, used, and dropped.

An example
----------
The table `1 2 0; 1 0 2` has three groups of 2. Cut it after its first column. A half weighs the
product of its columns' multinomials, and the link is multinomial(2, 2, 2) / multinomial(row sums).
The observed table weighs W = 2 · 1 · 90/20 = 9, and the denominator is 630.

The stored half is one column. Its margins (0, 2), (1, 1) and (2, 0) have a = 1, 2 and 1. The
streamed half has five margins. Swapping the outcomes changes no weight, so (0, 4) also stands for
(4, 0), and (1, 3) for (3, 1). Each cell below gives the link, and then W for each b:

    streamed margin   copies   list of b   with (0, 2)     with (1, 1)      with (2, 0)
    (0, 4)            2        1           90: 90          15: 30           6: 6
    (1, 3)            2        2, 2        15: 30, 30      6: 24, 24        9/2: 9, 9
    (2, 2)            1        4, 1, 1     6: 24, 6, 6     9/2: 36, 9, 9    6: 24, 6, 6

The weights above 9 add up to 2·120 + 2·108 + 84 = 540, so p = 1 - 540/630. Those at 9 are the
2·2 + 2 ties.

>>> from exactm.engines.meet_in_middle.join import two_sided
>>> two_sided(((1, 2, 0), (1, 0, 2)), cut=1)
Tail(statistic=mpq(1,70), pvalue=mpq(1,7), ties=6)

Why it is exact
---------------
Only whole integers are ever added or multiplied. Each weight also has a logarithm, which sorts and
searches the lists. A logarithm decides a comparison only where the gap exceeds its proved error,
and the integers decide the rest, which includes every tie.

Three things save work, and none changes the sum. Equal weights in a list are kept once, with a
count. Margins that a symmetry exchanges are summed once, with a number of copies. And a weight is
left out of its list if it is certainly too light for any table as heavy as the observed one.

The modules, in the order to read them
--------------------------------------
logarithms     logarithms as whole numbers, with a bound on their error
weight_lists   the sorted lists of weights, and how one more line extends them
halves         what both kinds of cut share: a half is built one line at a time
by_columns     the cut between two columns, which suits few outcomes
by_rows        the cut between two rows, which suits few groups
join           the bisections, and the sum

Everything works on NumPy arrays of many margins or weights at once. Indexing one array by another,
as in `weights[entries]`, looks up many places in one step.
"""
