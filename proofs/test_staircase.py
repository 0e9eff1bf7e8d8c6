"""The one-sided engine: u(x, y) = w(0, y) + … + w(x, y), and P⁻ = u / one_sided_denominator.

Assumes whole counts with 0 <= x <= n1+1 and 0 <= y <= n2. The engine steps one cell past the
table's edge, to x = n1+1, so that cell is covered too. Each sum goes by induction on x.
"""

from exactm.model.arithmetic import sum_up_to
from exactm.model.closed_forms import one_sided
from exactm.model.lattice import (
    drop_ratio,
    line_sum_coefficients,
    line_sum_divisor,
    one_sided_denominator,
    paths_stepping_up,
    stepping_up_ratio_in_x,
    stepping_up_ratio_in_y,
)
from proofs.prover import counts, prove_equal, prove_positive, ratio

x, y, a, b = counts("x y a b")
w = paths_stepping_up


def u(x, y, n1, n2):
    return sum_up_to(x, lambda i: w(i, y, n1, n2))


def drop(x, y, n1, n2):
    return w(x, y, n1, n2) * ratio(drop_ratio(x, y, n1, n2))


def line_sum(x, y, n1, n2):
    of_u, of_w = line_sum_coefficients(x, y, n1, n2)
    return (of_u * u(x, y, n1, n2) + of_w * w(x, y, n1, n2)) / line_sum_divisor(n2)


def test_u_is_the_papers_p_minus_in_integers():
    n = x + a, y + b
    prove_equal(one_sided(x, a, y, b), u(x, y, *n) / one_sided_denominator(*n))


def test_the_ratio_of_neighbours_in_x():
    n = x + a, y + b
    prove_equal(w(x + 1, y, *n), w(x, y, *n) * ratio(stepping_up_ratio_in_x(x, y, *n)))


def test_the_ratio_of_neighbours_in_y():
    n = x + a - 1, y + b + 1
    prove_equal(w(x, y + 1, *n), w(x, y, *n) * ratio(stepping_up_ratio_in_y(x, y, *n)))


def test_the_drop_from_one_line_to_the_next():
    """u(x, y) - u(x, y+1) = drop(x, y+1)."""

    def error(x, *n):
        return u(x, y, *n) - u(x, y + 1, *n) - drop(x, y + 1, *n)

    n = x + a, y + b + 1
    prove_equal(error(0, *n), 0)
    prove_equal(error(x + 1, *n), error(x, *n))


def test_the_sum_of_a_line():
    """u(0, y) + … + u(x, y) = line_sum(x, y)."""
    n = x + a, y + b
    prove_equal(line_sum(0, y, *n), u(0, y, *n))
    prove_equal(line_sum(x + 1, y, *n), line_sum(x, y, *n) + u(x + 1, y, *n))


def test_u_rises_strictly_in_x_and_falls_strictly_in_y():
    """So the tail is a staircase, and the paper's walk may stop early."""
    prove_positive(w(x + 1, y, x + a, y + b))
    prove_positive(drop(x, y + 1, x + a, y + b + 1))


def test_past_the_edge_u_is_the_same_on_every_line():
    """So there it exceeds u of every table, and the engine's inner loop ends."""
    prove_equal(drop(a + 1, y + 1, a, y + b + 1), 0)
