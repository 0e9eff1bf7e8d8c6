"""The two-sided 2×2 engine: the sum of W over a staircase region needs only its boundary.

W at a cell is a difference in x plus a difference in y. Summed along the region's rows and
columns, these telescope (test_sums.py) to one term at each row's right end and one at each
column's lower end.

Assumes whole counts >= 0, and a region that leaves out the last column x = n1, as the engine's
half of the tail does. The table is [[x, y], [a, b]], so n1 = x+a and n2 = y+b.
"""

from exactm.model.lattice import boundary_coefficient, paths, paths_ratio
from proofs.prover import counts, prove_equal, ratio

x, y, a, b = counts("x y a b")


def weight(x, y, n1, n2):
    return paths([[x, y], [n1 - x, n2 - y]])


def leaving(x, y, n1, n2):
    return boundary_coefficient(x, y, False) * weight(x, y, n1, n2)


def entering(x, y, n1, n2):
    return boundary_coefficient(x, y, True) * weight(x, y, n1, n2)


def test_the_ratio_of_neighbours_in_x():
    n = x + a + 1, y + b
    prove_equal(weight(x + 1, y, *n), weight(x, y, *n) * ratio(paths_ratio(x, y, *n)))


def test_the_ratio_of_neighbours_in_y():
    n = x + a, y + b + 1
    prove_equal(weight(x, y + 1, *n), weight(x, y, *n) * ratio(paths_ratio(y, x, *n[::-1])))


def test_the_local_identity():
    n = x + a + 1, y + b + 1
    in_x = leaving(x + 1, y, *n) - leaving(x, y, *n)
    in_y = entering(x, y, *n) - entering(x, y + 1, *n)
    prove_equal(weight(x, y, *n), in_x + in_y)


def test_the_local_identity_on_the_top_row():
    """There is no cell above, so a column leaves nothing at its upper end."""
    n = x + a + 1, y
    in_x = leaving(x + 1, y, *n) - leaving(x, y, *n)
    prove_equal(weight(x, y, *n), in_x + entering(x, y, *n))


def test_a_row_leaves_nothing_at_its_left_end():
    prove_equal(leaving(0, y, a, y + b), 0)
