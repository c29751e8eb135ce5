"""Names and counts as parts of a sentence."""

from collections.abc import Iterable

LABEL = 22  # characters that fit beside a mark in a picture


def shortened(text: str, most: int = 60) -> str:
    """The user's text may be of any length."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


def plural(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listed(parts: Iterable[str], last: str = "and", most: int = 4) -> str:
    """`a, b, c, d and 7 more`. A single one past `most` is named too."""
    parts = list(parts)
    if len(parts) > most + 1:
        parts[most:] = [f"{len(parts) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def some(names: Iterable[str], most: int = 4) -> str:
    return listed(map(shortened, names), most=most)


def quoted(names: Iterable[str], most: int = 4) -> str:
    return some((f"'{name}'" for name in names), most)


def sentence(words: object) -> str:
    """The engine's messages are clauses."""
    text = str(words)
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")
