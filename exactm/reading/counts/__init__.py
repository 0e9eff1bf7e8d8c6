"""Stage 3: the counts are taken out."""
