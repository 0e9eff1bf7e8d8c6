"""Is a drawn table in the tail? That is decided exactly, ties included.

Each draw is compared with the observed table in up to three steps: in doubles, then more closely,
and last in integers. A rounded number decides only when the gap exceeds its proved error bound.

comparer    batches of tables against the observed one
two_sided   one comparison for the two-sided test
one_sided   the same for the one-sided test
"""
