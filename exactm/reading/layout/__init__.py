"""Stage 2: where in a grid the labels and the counts are. It raises no warning.

forms        the layout, and its parts
find         `find_layout`, which takes these steps:
block            the table among titles, footers and margins
header           the rows that name the columns
long_form        whether each row is a pair of labels with a count
row_labels       if not, the columns that name the rows
subjects         or, in place of all those, the columns that the user names
evidence     whether numbers are labels
"""
