"""The explorer: one web page on which a student plays with the test of a 2×2 table.

page          `explore`, which puts the files below and a table into one document
page.html     the panels and all their prose
page.css      the colours, and the layouts from a phone to a projector
fractions.js  exact fractions, read from text and rounded to text
mtest.js      the test by the paper's recursions, in BigInt; it shares no code with exactm
drawing.js    the grid of tables, and the graphs over θ
panels.js     what each panel shows
controls.js   the student's choices, and the events that change them
"""
