"""The derivation of one table's p-value, step by step.

derive      `explain`, and the `Explanation` that it returns
route       the steps of the paper's recursions, from the base case to the table
terms       the tail: the tables that count towards the p-value
abridge     what is kept of a long list
formulas    the formulas with this table's numbers, in TeX
listing     the steps and the tail, as grids
narrative   the derivation in words, as a document
meaning     its last section: what the p-value means for this table
document    a document's parts, and how they read as text and as Markdown
latex       a document as a file for pdflatex
"""
