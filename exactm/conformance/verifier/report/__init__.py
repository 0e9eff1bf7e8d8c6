"""What a run found, and the forms in which it is written.

summary        the verdicts, counted in the ways that the reports need
coverage       which shapes and sizes were answered, and which were never tried
verification   what `verify` returns: the summary, with its outputs
text           the report that a person reads
junit          the report for a CI server
"""
