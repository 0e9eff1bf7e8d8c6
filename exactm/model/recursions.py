"""The paper's base cases and steps."""

from exactm.model.arithmetic import Exact, binomial, quotient


def two_sided_base(total: Exact, outcomes: Exact) -> Exact:
    """Proofs 1 and 3: P of the table whose N trials all have the last outcome.

    It is (d-1)! / ((N+1)…(N+d-1)). The paper prints (d-1)! / (N+1), which holds for d = 2 only.
    """
    return quotient(1, binomial(total + outcomes - 1, outcomes - 1))


def two_sided_step(to_cell: Exact, from_cell: Exact, to_row: Exact, from_row: Exact) -> Exact:
    """Proofs 2 and 4: the factor by which P changes when one trial changes its outcome.

    The arguments are the two cells of that group and the sums of their rows, before the move.
    With two outcomes they are the paper's s_j, f_j, Σs and Σf.
    """
    return quotient(from_cell * (1 + to_row), (to_cell + 1) * from_row)


def one_sided_base(n1: Exact, n2: Exact) -> Exact:
    """Proof 5: P⁻ of the table with no success in group 1 and no failure in group 2."""
    return quotient(1, (n1 + n2 + 1) * (n1 + n2 + 2) * binomial(n1 + n2, n1))


def one_sided_step(before: Exact, enlarged: Exact, size: Exact) -> Exact:
    """Proofs 6 and 7: P⁻ after one trial in a group of `size` changes its outcome.

    Either a failure of group 1 becomes a success, or a success of group 2 becomes a failure.
    `before` is P⁻ before the move. `enlarged` is the two-sided P of the table that has gained
    the new outcome but not yet lost the old one.
    """
    return before + quotient(enlarged, size + 1)
