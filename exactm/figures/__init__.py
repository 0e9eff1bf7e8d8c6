"""Pictures, drawn from exact values.

probabilities   `plot_surfaces` (the paper's Figure 1) and `plot_tail`
curves          `plot_roc` (the paper's Figure 2) and `plot_size`
explorer        `explore`, the web page
palette         the colours, each with one meaning
drawing         what the plots share: a new figure, and exact values as arrays
canvas          the Matplotlib figure that they draw on
"""
