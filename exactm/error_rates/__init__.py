"""The power and the Type I error rates of the tests, in one design."""
