"""Stage 1: each source removes its own quirks, and gives a grid."""
