"""Look-up tables that are written as lists of words."""


def by_word(**groups: str) -> dict[str, str]:
    """The name of each word's group: `by_word(bold="b strong")` is `{"b": "bold", "strong": "bold"}`."""
    return {word: name for name, words in groups.items() for word in words.split()}
