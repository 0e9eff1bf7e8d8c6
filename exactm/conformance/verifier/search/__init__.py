"""The search for faults that no fixed vector foresaw.

axes        tables that grow in one way at a time
shrinking   asks for those tables, and shrinks each new kind of failure
"""
