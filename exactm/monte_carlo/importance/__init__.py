"""Importance sampling, for tiny p-values."""
