"""The sources that a text draws on: its witnesses, and the editions whose pages it marks."""

from collections import Counter
from dataclasses import dataclass

from izvod.dtd.text.witnesses import Witness, named_ids, witnesses_of
from izvod.pipelines.render.vocabulary import Element, is_inside


@dataclass(slots=True)
class OtherPage:
    """A page of an edition other than the one that the text is cited by."""

    anchor: str
    edition: str
    title: str
    """Its number, after the edition's siglum."""


def witnesses_used(root: Element) -> dict[str, Witness]:
    """By id: those that are listed, then those that readings only name.

    Where every `lem` names its witnesses, one that only the header names has no part in this text. So a poem that
    was cut out of a book does not explain all the book's sigla.
    """
    named = dict.fromkeys(name for one in root.iterfind(".//*[@wit]") for name in named_ids(one.get("wit", "")))
    listed = {witness.id: witness for witness in witnesses_of(root)}
    is_positive = all(app.find("{*}lem[@wit]") is not None for app in root.iter("{*}app"))
    if is_positive and root.find("{*}text//{*}witness") is None:
        used = {*named, *map(edition_of, root.iter("{*}pb"))}
        listed = {name: witness for name, witness in listed.items() if name in used}
    return listed | {name: Witness(name, name, "") for name in named if name not in listed}


def cited_edition(root: Element) -> str:
    """The `ed` of the pages that the text is cited by: none if some have none, else the most followed witness."""
    editions = dict.fromkeys(edition_of(pb) for pb in root.iter("{*}pb") if pb.get("n") and not is_inside(pb, "rdg"))
    followed = Counter(name for lem in root.iter("{*}lem") for name in named_ids(lem.get("wit", "")))
    followed.subtract(name for rdg in root.iter("{*}rdg") for name in named_ids(rdg.get("wit", "")))
    return "" if "" in editions else max(editions, key=followed.__getitem__, default="")


def edition_of(page_break: Element) -> str:
    written = page_break.get("ed")
    return next(iter(named_ids(written)), "") if written else ""


def page_number(page_break: Element) -> str:
    """Its label, less the edition's id if it starts with that: `K1_31` is 31."""
    label, edition = page_break.get("n", "").strip(), edition_of(page_break)
    return label.removeprefix(f"{edition}_") if edition else label
