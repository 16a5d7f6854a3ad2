"""Turning a sketch's list of items into branches, and settling the kinds that it leaves unsaid."""

from dataclasses import dataclass, field, replace

from izvod.core import InputError
from izvod.core.i18n import tr, tr_plural
from izvod.repository.describing.bibliography.gost import parse_description
from izvod.repository.describing.card import Card
from izvod.repository.describing.sketches.sketch import DEEPEST, Sketch, SketchItem, at_line, naming_line

_CLOSED_KINDS = ("book", "bibliography")
_IMPRINT = frozenset(("year", "place", "publisher", "shelf_mark"))


@dataclass
class SketchBranch:
    item: SketchItem
    children: list["SketchBranch"] = field(default_factory=list)
    folder: str = ""
    """The path of its parent, where the file gives paths and no depths."""

    @property
    def is_leaf(self) -> bool:
        return not self.children and self.item.kind in ("", "work")

    def kind_under(self, parent_kind: str) -> str:
        """Unless the file says, a leaf is a work; a book has an imprint or holds works; the rest are sections."""
        stated = self.item.kind
        if self.is_leaf or stated == "work":
            return "work"
        if parent_kind in _CLOSED_KINDS and stated in ("", "section"):
            return parent_kind
        if stated and stated != "collection":
            return stated
        is_printed = _IMPRINT.intersection(self.item.card.names()) or any(child.is_leaf for child in self.children)
        return "book" if is_printed and not self._holds_books else "section"

    @property
    def _holds_books(self) -> bool:
        return any(
            child.item.kind in _CLOSED_KINDS or (child.children and _IMPRINT.intersection(child.item.card.names()))
            for child in self.children
        )


def nest(sketch: Sketch, target_kind: str) -> list[SketchBranch]:
    items = [_completed(item, sketch) for item in sketch.items]
    if sketch.catalogue and target_kind not in _CLOSED_KINDS:
        if sketch.catalogue == "book":
            return [SketchBranch(replace(item, kind="book")) for item in items]
        title = sketch.title or tr("Bibliography")
        return [
            SketchBranch(
                SketchItem(items[0].line, Card.of(title=title), kind="bibliography"), list(map(SketchBranch, items))
            )
        ]
    if items[0].depth is None:
        folders = {item.path.rpartition("/")[0] for item in items} - {""}
        items = [replace(one, kind=one.kind or "book") if one.path in folders else one for one in items]
        return [SketchBranch(item, folder=item.path.rpartition("/")[0]) for item in items]
    top, lowest = SketchBranch(items[0]), min(item.depth or 0 for item in items)
    open_branches = [top]
    for item in items:
        depth = (item.depth or 0) - lowest
        if depth >= len(open_branches) or depth > DEEPEST:
            message = tr(
                "depth {depth} does not follow from the lines above. Go one level at a time.", depth=item.depth
            )
            too_deep = tr_plural(
                "A tree can be at most {count} level deep.", "A tree can be at most {count} levels deep.", count=DEEPEST
            )
            raise InputError(at_line(sketch.source, item.line, too_deep if depth > DEEPEST else message))
        branch = SketchBranch(item)
        open_branches[depth].children.append(branch)
        open_branches[depth + 1 :] = [branch]
    return top.children


def _completed(item: SketchItem, sketch: Sketch) -> SketchItem:
    if not item.name and item.path.strip("/"):
        item = replace(item, name=item.path.rstrip("/").rpartition("/")[2])
    if not item.card.title and (description := item.card.first("citation")):
        with naming_line(sketch.source, item.line):
            return replace(item, card=parse_description(description).updated(item.card))
    return item
