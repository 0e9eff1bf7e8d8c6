"""A proof as a chain of lines, which is both checked and typeset.

notation   what a line means, in SymPy
typeset    how a line looks, in TeX that survives GitHub's Markdown
rules      the ways in which one line may follow from the line before
theorem    steps, theorems and equations
"""
