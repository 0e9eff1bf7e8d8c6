"""Stage 2: where in a grid the labels and the counts are."""
