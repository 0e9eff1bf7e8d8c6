"""Stage 3: the counts are taken out of a layout. It refuses what is no count, and never warns.

labelled_cells   cells or counts between labelled rows and columns
cross            a layout to labelled cells, without those that the user leaves out
pairs            a cell for each pair of labels, from the long form or from subjects
take             labelled cells to counts, by these steps:
numbers              each cell to a count
totals               checked and left out
trials               stated group sizes, which give the last outcome
"""
