"""Pictures, drawn from exact values.

plots         `plot_surfaces`, `plot_roc`, `plot_size`, `plot_tail`
canvas        the Matplotlib figure that they draw on
"""
