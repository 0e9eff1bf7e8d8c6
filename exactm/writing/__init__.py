"""Numbers and labels to text, and text to files.

rationals   exact numbers as fractions, correctly rounded decimals, doubles and logarithms
escape      users' text, made inert for a terminal, HTML, Markdown, LaTeX or CSV
grid        rows of cells, aligned for a terminal or as an HTML table
report      how a result reads in a terminal and in Jupyter
atomic      files that are written whole or not at all
"""
