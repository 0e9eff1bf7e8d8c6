"""A user's text inside a message, where it must not act on the terminal."""

import unicodedata

_INVISIBLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def for_terminal(text: str) -> str:
    r"""Spell out line breaks, escape sequences and other invisible controls.

    >>> print(for_terminal("red\x1b[31m\n"))
    red\x1b[31m\n
    """
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _INVISIBLE else character
        for character in text
    )


def quoted(text: str, longest: int = 40) -> str:
    """A short, inert quotation for a message."""
    dots = "..." if len(text) > longest else ""
    return f"'{for_terminal(text[:longest])}{dots}'"
