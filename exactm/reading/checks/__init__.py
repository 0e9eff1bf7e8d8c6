"""Stage 4: signs that the table is not the one that was meant."""
