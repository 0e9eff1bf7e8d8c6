"""Pictures, drawn from exact values.

surfaces      `plot_surfaces`, the paper's Figure 1
roc           `plot_roc`, the paper's Figure 2
size          `plot_size`
tail          `plot_tail`
explorer      `explore`, the web page
palette       the colours, each with one meaning
drawing       what the plots share: a new figure, and exact values as arrays
canvas        the Matplotlib figure that they draw on
"""
