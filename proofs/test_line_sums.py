"""The 2×2 engines, where one group is huge: a whole line in as few terms as the smallest cell.

With u and w as in test_staircase.py, for the design whose second group has one trial fewer,

    W(x, y) + W(x, y+1) + … + W(x, n2) = u(x, y-1).

Assumes whole counts >= 0. That u keeps its value when both the groups and the outcomes are swapped
is in test_symmetries.py.
"""

from exactm.model.lattice import all_one_sided_paths, paths, paths_stepping_up, paths_through
from proofs.prover import counts, prove_equal
from proofs.test_staircase import drop, u

x, y, a, b = counts("x y a b")


def test_the_paths_through_a_cell_are_the_weight_of_its_table():
    prove_equal(paths_through(x, y, x + a, y + b), paths([[x, y], [a, b]]))


def test_the_last_cell_of_a_line():
    """W(x, n2) = u(x, n2-1), by induction on x. Here n2 = y+1."""

    def error(x, n1):
        return paths_through(x, y + 1, n1, y + 1) - u(x, y, n1, y)

    prove_equal(error(0, a), 0)
    prove_equal(error(x + 1, x + a + 1), error(x, x + a + 1))


def test_each_earlier_cell_adds_the_drop_of_u():
    """W(x, y+1) = u(x, y) - u(x, y+1), so the sum of a line telescopes."""
    n1, n2 = x + a, y + b + 2
    prove_equal(paths_through(x, y + 1, n1, n2), drop(x, y + 1, n1, n2 - 1))


def test_swapping_the_groups_gives_the_other_paths():
    """u(x, y) + u(y, x) of the swapped design is all paths, by induction on y and then on x."""
    n1, n2 = x + a + 1, y + b + 1
    corner = paths_stepping_up(0, 0, n1, n2) + paths_stepping_up(0, 0, n2, n1)
    prove_equal(corner, all_one_sided_paths(n1, n2))
    # A step in x raises the one by as much as it lowers the other. A step in y is its twin.
    prove_equal(paths_stepping_up(x + 1, y, n1, n2), drop(y, x + 1, n2, n1))
