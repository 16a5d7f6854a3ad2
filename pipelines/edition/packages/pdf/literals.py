"""Writes users' text as typst string literals, in which nothing is markup."""

import re

_SPACE = re.compile(r"[\x00-\x20\x7f-\x9f\u2028\u2029]+")


def collapsed(text: str) -> str:
    return _SPACE.sub(" ", text)


def string(text: str) -> str:
    return '"' + collapsed(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def array(items: list[str]) -> str:
    return f"({''.join(f'{item},' for item in items)})"
