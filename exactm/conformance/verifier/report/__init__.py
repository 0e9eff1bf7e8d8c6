"""What a run found, and the forms in which it is written.

verification   what `verify` returns: the verdicts, and what is counted from them
coverage       which shapes and sizes were answered, and which were never tried
text           the report that a person reads
junit          the report for a CI server
"""
