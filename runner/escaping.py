"""Users' text on one harmless line."""

import unicodedata


def printable(text: str) -> str:
    """Control and invisible formatting characters written as escapes, such as \\x1b."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() or unicodedata.category(each) == "Zs" else ascii(each)[1:-1] for each in text
    )
