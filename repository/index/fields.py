"""The newest cards' fields, in the forms in which selections compare them."""

import operator
import re
from collections.abc import Callable
from typing import Any

from sqlalchemy import ColumnElement, func, true

from izvod.core.spelling import WORD, fold
from izvod.repository.describing.card import Card
from izvod.repository.storage.database import Values
from izvod.repository.storage.schema import fields

SIGNS: dict[str, Callable[[Any, Any], ColumnElement[bool]]] = {
    ":": operator.eq,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
NUMBER = re.compile(r"\d{1,9}")
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_OPENING = 24
"""So many characters of a value are indexed: PostgreSQL cannot index all of a long one."""


def folded(value: str) -> str:
    """A value as selections compare it: without regard to case, stress, ё or the old letters."""
    return WORD.sub(lambda word: fold(word[0]), " ".join(value.split()))


def field_rows(node_id: int, card: Card) -> list[Values]:
    return [
        {"node_id": node_id, "number": number, "name": one.name, "value": one.value, **_forms(folded(one.value))}
        for number, one in enumerate(card)
    ]


def _forms(value: str) -> Values:
    # Dates are written in every manner: «1837», «[1837]», «29 января 1837 г.», «1837-01-29».
    amount = NUMBER.search(value)
    year = amount and (_YEAR.search(value) or amount)
    numbers = {"year": year and int(year[0]), "amount": amount and int(amount[0])}
    return {"folded": value, "opening": value[:_OPENING], **numbers}


def matching(sign: str, value: str) -> ColumnElement[bool]:
    """Picks the rows of `fields` whose values stand to `value` as the sign says."""
    value = folded(value)
    if sign == "=":
        opens = fields.c.opening == value[:_OPENING]
        return opens if len(value) < _OPENING else opens & (fields.c.folded == value)
    if sign == ":":
        pattern = "%".join(re.sub(r"[%_/]", r"/\g<0>", part) for part in value.split("*"))
        return fields.c.folded.like(f"%{pattern}%", escape="/") if pattern else true()
    if NUMBER.fullmatch(value):
        return SIGNS[sign](fields.c.year if len(value) == 4 else fields.c.amount, int(value))
    return SIGNS[sign](func.substr(fields.c.folded, 1, len(value)), value)
