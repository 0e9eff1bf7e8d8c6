"""Files and text to tables. Whatever is left out gets a note; whatever is unclear is refused.

files       `read_table`: picks the reader by a file's content
inline      a table typed on the command line
decoding    bytes to text
text        text to a table, once its separator is found
aligned     space-aligned text, as R and pandas print it
fields      text to cells
documents   JSON to cells
workbooks   xlsx to cells
cells       cells and rows, and what they seem to hold
block       the rows of the table among titles, footers and empty margins
labels      whether the first row and the first column hold labels
long_form   one row for each outcome and group
numbers     cells to numbers, with thousands separators and decimal marks
layout      all of that together: cells to a table
"""
