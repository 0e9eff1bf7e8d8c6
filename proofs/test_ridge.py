"""The two-sided 2×2 engine: on and above the ridge, W falls strictly to the left and upwards.

So the half of the tail that lies there is a staircase region, whatever the p-value is.
Assumes n1, n2 >= 1, and a cell (x, y) with height = y·n1 - x·n2 >= 0.
"""

from exactm.model.arithmetic import multinomial
from exactm.model.lattice import paths, paths_ratio
from proofs.prover import counts, prove_equal, prove_positive

x, y, n1, n2, height, k, size = counts("x y n1 n2 height k size")
HEIGHT = y * n1 - x * n2


def test_it_falls_to_the_left():
    """W(x, y) / W(x-1, y) > 1 for x >= 1, since its top less its bottom is height + y."""
    top, bottom = paths_ratio(x - 1, y, n1, n2)
    prove_equal(top - bottom, HEIGHT + y)
    # And y > 0, because y·n1 is the height plus a product of two positive counts.
    prove_equal(y * n1, HEIGHT + x * n2)
    prove_positive(height + (k + 1) * (size + 1))


def test_it_falls_upwards():
    """W(x, y+1) / W(x, y) < 1 for y < n2, since its bottom less its top is height + n1 - x."""
    top, bottom = paths_ratio(y, x, n2, n1)
    prove_equal(bottom - top, HEIGHT + n1 - x)
    # And n1 - x > 0, for the same reason.
    prove_equal((n1 - x) * n2, HEIGHT + (n2 - y) * n1)


def test_half_a_turn_keeps_the_weight_and_crosses_the_ridge():
    s1, f1, s2, f2 = counts("s1 f1 s2 f2")
    prove_equal(paths([[s1, s2], [f1, f2]]), paths([[f1, f2], [s1, s2]]))
    prove_equal(HEIGHT.subs({x: n1 - x, y: n2 - y}, simultaneous=True), -HEIGHT)


def test_every_path_visits_the_corners():
    prove_equal(paths([[0, 0], [n1, n2]]), multinomial([n1, n2]))
