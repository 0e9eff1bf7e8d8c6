"""Users' text stays text: each function makes it inert in one medium."""

import re

from exactm.quoting import for_terminal

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
} | {special: "\\" + special for special in "&%$#_{}"}


def for_html(text: str) -> str:
    """Escape markup. Each dollar stands alone, so that Jupyter finds no formula between two."""
    import html

    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(for_terminal(text)))


def for_markdown(text: str) -> str:
    """Write punctuation that Markdown, HTML or MathJax would act on as character references."""
    inert = re.sub(
        r"[\\`*_{}\[\]<>&#|~^!$@:]", lambda found: f"&#{ord(found[0])};", for_terminal(text)
    )
    return re.sub(r"&#(36|92);", r"<span>\g<0></span>", inert)


def for_latex(text: str) -> str:
    r"""Escape for LaTeX's text mode.

    >>> print(for_latex("50% & $x_1$"))
    50\% \& \$x\_1\$
    """
    return "".join(_LATEX.get(character, character) for character in for_terminal(text))


def for_csv(text: str) -> str:
    """Keep a spreadsheet from running a cell as a formula. The CSV writer does the quoting.

    >>> for_csv("=1+1"), for_csv("placebo")
    ("'=1+1", 'placebo')
    """
    if text.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + for_terminal(text)
    return for_terminal(text)
