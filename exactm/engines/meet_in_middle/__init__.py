"""Two-sided d×m: meet in the middle."""
