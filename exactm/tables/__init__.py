"""Validated, immutable input.

design          the group sizes, the number of outcomes and the alternative: what a test holds fixed
table           counts with their labels
counts          one Python value to one count
probabilities   one Python value to one exact probability
totals          rows and columns of totals: checked, then left out
doubts          warnings for a table that is probably not what was meant
objects         nested sequences, arrays and frames to a table
"""
