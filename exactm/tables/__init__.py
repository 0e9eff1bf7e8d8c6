"""Validated, immutable input.

design          the group sizes, the number of outcomes and the alternative: what a test holds fixed
table           counts with their labels
counts          Python values to counts
probabilities   one Python value to one exact probability
"""
