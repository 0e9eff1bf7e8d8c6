"""Stage 1: each source removes its own quirks, and gives a grid. None decides what a cell means.

files           a file or a typed argument, whose content shows its format
decoding        bytes to lines of text
text            lines, freed of their wrapping, once their separator is found
delimited       CSV and its kin, and Markdown
fixed_width     a table of counts as R, pandas and Stata print it
named_columns   printed rows for subjects, whose header the user's names show
code            a matrix typed in R or Python, and fractions
json_text       JSON, which is read as the objects that it holds
frames          Python objects: sequences, mappings, and the frames and columns of four libraries
xlsx            workbooks
"""
