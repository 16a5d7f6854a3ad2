"""An indented outline: a title per line, then, between bars, its kind and any fields."""

import re

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.profile import Profile
from izvod.repository.describing.sketches.sketch import (
    Sketch,
    SketchItem,
    at_line,
    heading_named,
    kind_named,
    naming_line,
    numbered_lines,
)

_BULLET = re.compile(r"[-*•]\s+(?=\S)")
_BAR = re.compile(r"(?<!\\)\|")


def parse_outline(text: str, source: str, profile: Profile) -> Sketch:
    lines = numbered_lines(text, source)
    # "* * *" and "- Who goes there?" are titles, unless the whole outline is a bulleted list.
    bulleted = all(_BULLET.match(line.lstrip()) and line.strip("* \t") for _, line in lines)
    sketch = Sketch(source)
    indents: list[str] = []
    for number, line in lines:
        content = line.lstrip()
        indent = re.sub(r"[^\t]", " ", line[: len(line) - len(content)])
        if indent in indents:
            del indents[indents.index(indent) + 1 :]
        elif not indents or indent.startswith(indents[-1]):
            indents.append(indent)
        else:
            message = tr("the indent matches no line above. Indent with tabs only or with spaces only, evenly.")
            raise InputError(at_line(source, number, message))
        with naming_line(source, number):
            content = _BULLET.sub("", content, count=1) if bulleted else content
            sketch.items.append(_item(number, len(indents) - 1, content, profile))
    return sketch


def _item(number: int, depth: int, content: str, profile: Profile) -> SketchItem:
    title, *details = (part.strip().replace("\\|", "|") for part in _BAR.split(content))
    fields = [Field("title", title)]
    about: dict[str, str] = {}
    for detail in filter(None, details):
        word, *value = re.split("[=:]", detail, maxsplit=1) if not kind_named(detail) else ("kind", detail)
        meaning = heading_named(word, profile) if value else None
        if meaning is None or meaning[0] in ("@depth", "@path") or (meaning[0] == "@kind" and not kind_named(value[0])):
            raise InputError(
                tr("“{text}” is neither a kind of node nor field=value. For a bar in a title, write \\|.", text=detail)
            )
        name, language = meaning
        if name.startswith("@"):
            about[name] = value[0].strip()
        else:
            fields.append(Field(name, value[0].strip(), language))
    kind = kind_named(about.get("@kind", ""))
    return SketchItem(number, Card(fields), depth, kind, about.get("@name", ""), description=about.get("@description"))
