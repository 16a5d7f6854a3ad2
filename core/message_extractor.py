"""Finds the messages in a module for `pybabel extract`, as pyproject.toml directs.

Babel's own extractor misses a call that stands in an f-string or among the arguments of another.
"""

import ast
from collections.abc import Container, Iterator
from typing import BinaryIO


def extract(
    file: BinaryIO, keywords: Container[str], *_: object, **__: object
) -> Iterator[tuple[int, str, tuple[object, ...], list[str]]]:
    """The line, function and literal arguments of each call that marks a message."""
    calls = (node for node in ast.walk(ast.parse(file.read())) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name) and call.func.id in keywords:
            if any(isinstance(one, ast.JoinedStr | ast.BinOp | ast.IfExp) for one in call.args):
                raise ValueError(f"{file.name}:{call.lineno}: a message assembled from parts cannot be translated")
            if call.args and all(isinstance(one, ast.Constant) for one in call.args):
                yield call.lineno, call.func.id, tuple(map(ast.literal_eval, call.args)), []
