"""The search for faults that no fixed vector foresaw.

axes     tables that grow in one way at a time
shrink   the smaller neighbours of a table that fails
hunt     `search`: climbs the axes, shrinks each failure, and probes its frontier
"""
