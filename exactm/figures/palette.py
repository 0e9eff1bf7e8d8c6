"""The colours."""

TESTS = {"m-test": "#d55e00", "barnard": "#0072b2", "fisher": "#009e73"}
