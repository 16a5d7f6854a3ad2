"""Checks that each link has its target, in this work or elsewhere in the edition."""

from collections.abc import Iterator
from functools import cached_property

from izvod.core.i18n import tr
from izvod.dtd.markup import XML_ID, Target
from izvod.validator import codes
from izvod.validator.codes import Code, Layer
from izvod.validator.document import BuiltinCheck, CheckedDocument
from izvod.validator.problems import Finding
from izvod.validator.suggestions import nearest

_SAFE_SCHEMES = ("http:", "https:", "ftp:", "mailto:", "doi:", "urn:")
# Guessing compares a target with every id, so in a text full of broken links only the first ones get a guess.
_MOST_GUESSES = 200


def check_links(document: CheckedDocument) -> Iterator[Finding]:
    links = _LinkChecker(document)
    faults = links.faults({word for _, _, value in document.links for word in value.split()})
    for element, attribute, value in document.links:
        words = value.split()
        if not words:
            message = tr("The link leads nowhere: {attribute} is empty.", attribute=attribute)
            yield document.finding(codes.LINK_BROKEN, message, element)
        for word in words:
            if word in faults:
                code, message, meant = faults[word]
                if attribute == "wit" and word.startswith("#"):
                    message = tr("{siglum} is not in the list of witnesses.", siglum=word)
                yield document.finding_in_value(code, message, element, attribute, word=word, meant=meant)
    yield from links.wrong_calls()


class _LinkChecker:
    def __init__(self, document: CheckedDocument) -> None:
        self._document = document
        self._guesses = 0

    @cached_property
    def _pages(self) -> set[str]:
        return {pb.get("n", "") for pb in self._document.elements("pb")}

    def faults(self, words: set[str]) -> dict[str, tuple[Code, str, list[str]]]:
        """For each faulty target as it is written: the code, the message, and what may have been meant."""
        surroundings = self._document.surroundings
        faults = {}
        outward: dict[str, Target] = {}
        for word in sorted(word for word in words if word[0] != "#" or word[1:] not in self._document.ids):
            target = Target.parse(word)
            if target.url:
                if not word.lower().startswith(_SAFE_SCHEMES):
                    message = tr(
                        "“{target}” is not a web or mail address, so readers cannot follow it.", target=word[:60]
                    )
                    faults[word] = codes.LINK_UNSAFE, message, list[str]()
            elif not target.path or (surroundings and target.path == self._document.name):
                if not self._is_here(target):
                    faults[word] = self._broken_here(target)
            elif not (target.page and self._document.name.startswith(f"{target.path}/") and target.page in self._pages):
                outward[word] = target
        missing = set(surroundings.missing_targets(set(outward.values()))) if surroundings and outward else set()
        for word, target in outward.items():
            if target in missing or (not surroundings and word in self._document.ids):
                faults[word] = self._broken_elsewhere(word, target)
        return faults

    def wrong_calls(self) -> Iterator[Finding]:
        document = self._document
        calls = [ref for ref, name, _ in document.links if name == "target" and ref.get("type") == "note"]
        notes = {note.get(XML_ID) for note in document.elements("note")} if calls else set()
        for call in calls:
            for word in call.get("target", "").split():
                if word[0] == "#" and word[1:] not in notes and word[1:] in self._document.ids:
                    message = tr("This calls a note, but “{target}” is not a note.", target=word)
                    yield document.finding_in_value(codes.NOTE_CALL_WRONG, message, call, "target", word=word)

    def _is_here(self, target: Target) -> bool:
        if target.page:
            return target.page in self._pages
        return target.id in self._document.ids if target.id else bool(target.path)

    def _may_guess(self) -> bool:
        self._guesses += 1
        return self._guesses <= _MOST_GUESSES

    def _broken_here(self, target: Target) -> tuple[Code, str, list[str]]:
        if target.page:
            return codes.LINK_BROKEN, tr("This work has no page {page}.", page=target.page), []
        meant = nearest(target.id, sorted(self._document.ids)) if self._may_guess() else []
        message = tr("Nothing in this work has the id “{id}”.", id=target.id)
        return codes.LINK_BROKEN, message, [str(Target(target.path, id)) for id in meant]

    def _broken_elsewhere(self, word: str, target: Target) -> tuple[Code, str, list[str]]:
        if word in self._document.ids:
            return codes.LINK_BROKEN, tr("A link within the work starts with “#”: #{id}.", id=word), [f"#{word}"]
        surroundings = self._document.surroundings
        nearby = list(surroundings.nearby_targets(target)) if surroundings and self._may_guess() else []
        if places := [other.id for other in nearby if other.id and other.path == target.path]:
            meant = [Target(target.path, id) for id in nearest(target.id, places)]
        else:
            paths = nearest(target.path, {other.path: None for other in nearby if other.path != target.path})
            meant = [Target(path, target.id, target.page) for path in paths]
        message = tr("The edition has no “{target}”. Check the book, the work and the place.", target=word)
        return codes.LINK_BROKEN, message, list(map(str, meant))


LINKS = BuiltinCheck(Layer.LINKS, check_links)
