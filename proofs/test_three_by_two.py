"""The 3×2 engine: the weight of a run of diagonals needs only the two ends and the boundary.

On diagonal t = x + y of a 2×2 design, let L(t) be the weight of the cells that lie left of the walk
along the boundary. When the walk meets the cell (x, y) of diagonal t,

    t·(L(t) - L(t-1)) = -boundary_coefficient·W(x, y).

Summed by parts, these give the sum of L over the run. Every path crosses each diagonal once, so a
diagonal's whole weight is constant, and the weight S above the cutoff changes against the two
sides' L. Assumes whole counts >= 0. The table is [[x, y], [a, b]], so n1 = x+a and n2 = y+b.
"""

from sympy import Function, Symbol

from exactm.model.arithmetic import multinomial, sum_up_to
from exactm.model.lattice import boundary_coefficient, diagonal_ratio, paths
from proofs.prover import counts, prove_equal, ratio, table_of_counts

x, y, a, b = counts("x y a b")


def weight(x, y, n1, n2):
    return paths([[x, y], [n1 - x, n2 - y]])


def gain(x, y, n1, n2):
    """The claim for t·(L(t) - L(t-1)), when (x, y) is the last cell that L(t) counts."""
    return -boundary_coefficient(x, y, True) * weight(x, y, n1, n2)


def test_a_fixed_row_leaves_a_2x2_design():
    first, *others = table_of_counts(3, 2)
    prove_equal(paths([first, *others]), multinomial(first) * paths(others))


def test_the_ratio_of_neighbours_on_a_diagonal():
    n = x + a + 1, y + b + 1
    prove_equal(weight(x, y + 1, *n), weight(x + 1, y, *n) * ratio(diagonal_ratio(x + 1, y, *n)))


def test_the_ratio_is_zero_where_a_diagonal_ends():
    prove_equal(ratio(diagonal_ratio(0, y, a, y + b)), 0)
    prove_equal(ratio(diagonal_ratio(x, y, x + a, y)), 0)


def test_the_gain_at_the_first_cell_of_a_diagonal():
    """The base of an induction on x. That cell is on the left edge or on the top edge."""
    prove_equal(y * weight(0, y, a, y + b), gain(0, y, a, y + b))
    n = x + a + 1, y
    prove_equal((x + y + 1) * (weight(x + 1, y, *n) - weight(x, y, *n)), gain(x + 1, y, *n))


def test_the_gain_with_one_more_cell_on_both_diagonals():
    n = x + a + 1, y + b + 1
    more = (x + y + 1) * (weight(x + 1, y, *n) - weight(x, y, *n))
    prove_equal(gain(x, y + 1, *n) + more, gain(x + 1, y, *n))


def test_the_gain_when_the_cell_is_outside_the_tail():
    n = x + a, y + b
    without = gain(x, y, *n) - (x + y) * weight(x, y, *n)
    prove_equal(without, -boundary_coefficient(x, y, False) * weight(x, y, *n))


def test_the_sum_by_parts():
    """S(first+1) + … + S(last) = (last+1)·S(last) - (first+1)·S(first) - Σ t·(S(t) - S(t-1))."""
    S, first = Function("S"), Symbol("first")

    def error(steps):
        def term(i):
            return S(first + i + 1) + (first + i + 1) * (S(first + i + 1) - S(first + i))

        last = first + steps + 1
        return sum_up_to(steps, term) - (last + 1) * S(last) + (first + 1) * S(first)

    prove_equal(error(0), 0)
    prove_equal(error(x + 1), error(x))
