"""The `exactm` command. It parses, calls and prints; it holds no mathematics.

main            the entry point: finds the command, and turns errors into messages and exit statuses
options         the arguments that commands share
table_options   TABLE, and the options that say how to read it
console         results to standard output or a file; notes and progress to standard error
cluster         a Dask cluster as an executor
commands        one module for each command
"""
