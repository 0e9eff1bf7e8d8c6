"""Any source to a grid of cells, and a grid to a table with its doubts.

intake        `as_table`, `read_table` and `crosstab`: the ways in
options       what a user can say of a table

A source becomes a grid. No source decides what a cell means.
    grid          cells, and what a source knows about them
    files         a file, whose content shows its format
    decoding      bytes to text
    text          text, freed of its wrapping, once its separator is found
    fields        delimited text
    printed       text in columns, as R, pandas and Stata print it
    words         the words of a printed line, with their places
    aligned       printed columns, found by those places
    objects       sequences, arrays, frames and mappings
    documents     JSON, which is read as those objects
    workbooks     xlsx

A grid becomes a table. `meaning` takes these steps in turn.
    block         the table among titles, footers and margins
    header        the rows that name the columns
    stub          the columns that name the rows
    long_form     or rows for pairs of labels, crossed
    subjects      or, in place of all those, rows for subjects, counted
    numbers       cells to counts
    totals        checked and left out
    trials        stated group sizes, which give the last outcome
    doubts        signs that the table is not the one that was meant

The steps share these.
    crossed       cells between labelled rows and columns
    tally         a cell for each pair of labels
    remarks       the notes and the doubts so far
    evidence      whether numbers are labels
    vocabulary    the words that say what a label means
"""
