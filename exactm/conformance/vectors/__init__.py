"""Test vectors: tables with their exact answers.

cases         one input with its exact answer
flags         what makes a case hard, and the bug that each flag catches
landscape     the tables of a design in order of probability, to find a table's neighbours
generate      `vectors`: cases from a suite, a design, a random sample or the user's tables
sampling      random designs and tables, the same for a seed in every release
solving       tables to cases, within the limits
layout        cases as JSON and CSV
shipped       the cases of the shipped suites, and the default set among them
records       the records of a user's JSON, JSON Lines or CSV file
vector_file   a file of vectors, read back
"""
