"""The styles and looks found in a document, for a person to check and to turn into rules."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from izvod.core.i18n import later, tr
from izvod.pipelines.automark.rules.roles import PARAGRAPH_ROLES, REND
from izvod.pipelines.automark.rules.rule_set import Rule
from izvod.pipelines.automark.units import ParagraphSetting, Unit
from izvod.pipelines.automark.writers.inline import InlineWriter
from izvod.pipelines.formatted import Look

_WORDS = {
    "italic": later("italic"),
    "bold": later("bold"),
    "underline": later("underlined"),
    "strike": later("struck out"),
    "small_caps": later("small capitals"),
    "caps": later("capitals"),
    "spaced": later("letter-spaced"),
    "sup": later("raised"),
    "sub": later("lowered"),
    "left": later("flush left"),
    "center": later("centred"),
    "right": later("flush right"),
    "justify": later("justified"),
}
_OWN_STYLES = {"Verse": later("Lines of verse"), "Caption": later("Captions")}
"""Recognition says by these styles what it has told by looks, though a scan has no styles."""
_EXAMPLE = 100


@dataclass(frozen=True)
class FoundStyle:
    """One style, or one look that has no style."""

    kind: str
    """"paragraph" or "phrase"."""
    conditions: Mapping[str, Any]
    count: int
    example: str
    became: tuple[tuple[str, int], ...]
    """Each role that it took, with a heading's level, the commonest first."""

    @property
    def key(self) -> tuple[object, ...]:
        return self.kind, *self.conditions.items()

    def rule(self, becomes: str, level: int = 0) -> Rule:
        return Rule(self.kind, self.conditions, becomes, level)

    def describe(self) -> str:
        conditions = self.conditions
        if conditions["style"] in _OWN_STYLES:
            return tr(_OWN_STYLES[conditions["style"]])
        if conditions["style"]:
            return tr("Style “{name}”", name=conditions["style"])
        names = [conditions.get("align"), conditions.get("script"), *(name for name in REND if conditions[name])]
        words = [tr(_WORDS[name]) for name in names if name]
        if conditions.get("size"):
            words.append(tr("{size} pt", size=f"{conditions['size']:g}"))
        if conditions.get("left_indent"):
            words.append(tr("indent {size}", size=conditions["left_indent"]))
        if conditions.get("first_indent"):
            words.append(tr("first line {size}", size=conditions["first_indent"]))
        return ", ".join(words).capitalize()


def paragraph_findings(read: Sequence[tuple[ParagraphSetting, Unit]]) -> list[FoundStyle]:
    """`read` holds each paragraph of the document as it was first seen, its role being now settled."""
    groups: dict[ParagraphSetting, list[Unit]] = {}
    for form, unit in read:
        groups.setdefault(ParagraphSetting(form.style) if form.style else form, []).append(unit)
    findings = []
    for form, units in groups.items():
        conditions: dict[str, Any] = {"style": form.style}
        if not form.style:
            conditions |= {name: getattr(form, name) for name in ("align", "left_indent", "first_indent", "size")}
            conditions |= {name: name in form.type for name in REND}
        roles = Counter(
            (unit.role if unit.role in PARAGRAPH_ROLES else "paragraph", unit.level * (unit.role == "heading"))
            for unit in units
        )
        became = tuple(role for role, _ in roles.most_common())
        findings.append(FoundStyle("paragraph", conditions, len(units), units[0].text[:_EXAMPLE], became))
    return sorted(findings, key=lambda finding: -finding.count)


def phrase_findings(writer: InlineWriter) -> list[FoundStyle]:
    groups: dict[tuple[tuple[str, Any], ...], list[Look]] = {}
    for look in writer.looks:
        own = {} if look.style else {name: getattr(look, name) for name in (*REND, "script")}
        if look.style or any(own.values()):
            groups.setdefault((("style", look.style), *own.items()), []).append(look)
    findings = [
        FoundStyle(
            "phrase",
            dict(conditions),
            sum(writer.looks[look] for look in looks),
            writer.examples[looks[0]][:_EXAMPLE],
            ((writer.element_for(looks[0]), 0),),
        )
        for conditions, looks in groups.items()
    ]
    return sorted(findings, key=lambda finding: -finding.count)
