"""Stage 4: signs that a table is not the one that was meant.

A check is a pure function that yields doubts, with the input that it is for as its example. To
find the rule behind a warning, search this folder for a few of its words.

run           the list of all checks
labels        labels that may be counts, and counts that may be labels
records       the long form, and rows for subjects
lines         lines that may be no outcome or group: totals, trials, missing values, endpoints
percentages   whole numbers that may be percentages
groups        the sizes of the groups, and which way they run
"""
