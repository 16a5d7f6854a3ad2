"""Links in both directions across an edition, as the build cache has them."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from izvod.core.i18n import later, tr_into
from izvod.core.phrasing import shorten
from izvod.dtd.markup import Target
from izvod.dtd.registers import is_proper
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.edition.cache.database import BuildCache
from izvod.pipelines.edition.cache.survey import COMMENTED, WHOLE_NOTE, Row, place_name
from izvod.pipelines.edition.model.contents import EditionContents
from izvod.pipelines.edition.model.entries import EditionEntry, address_of
from izvod.pipelines.render.commentary import parse_note
from izvod.pipelines.render.links import commentary_key, hash_of
from izvod.pipelines.render.references import GLOSS_LENGTH

END = "to_entry, to_part, to_anchor, to_fragment, to_page, to_block, to_words, to_note"
_PLACE = "work, part, anchor, fragment, page, block, words, is_note"
_START = "source, part, anchor, fragment, page, block"


class LinkEnd(NamedTuple):
    """Either end of a link."""

    entry: EditionEntry
    anchor: str
    """The id in the rendered text; "" for the start of the entry."""
    label: str
    part: int
    block: int
    gloss: str = ""
    """The text of a note."""
    markup: str = ""
    """The whole of a note of commentary."""
    key: str = ""
    """Of commented words: their verse line, or in prose their page."""

    @property
    def address(self) -> str:
        """In the site."""
        return (address_of(self.entry.uid, self.part) if self.part else self.entry.address) + hash_of(self.anchor)


class LinkIndex:
    def __init__(self, edition: EditionContents, build_cache: BuildCache) -> None:
        self._edition, self.build_cache, self._database = edition, build_cache, build_cache.database
        entries = edition.by_key
        self._database.create_function("in_order", 1, lambda key: entries[key].number)

    def resolve(self, work: EditionEntry, target: Target) -> LinkEnd | None:
        """Where a link in `work` leads; None if that is not in this edition."""
        named = self._edition.find(target.path) if target.path else work
        row = self.find_end(named, place_name(target)) if named and not target.url else None
        return self.place(*row) if row else None

    def outgoing(self, work: EditionEntry) -> dict[str, LinkEnd]:
        """The links of `work` that lead somewhere, by `str(target)`."""
        query = f"SELECT written, {END} FROM links WHERE source = ? AND to_entry IS NOT NULL"
        return {row[0]: self.place(*row[1:]) for row in self._database.execute(query, (work.key,))}

    def backlinks(self, entry: EditionEntry) -> dict[str, list[LinkEnd]]:
        """What links to each anchor of `entry`, in reading order; under "", to the entry as a whole."""
        found: dict[str, dict[object, LinkEnd]] = {}
        query = f"SELECT to_anchor, {_START} FROM links WHERE to_entry = ? ORDER BY source, position"
        rows, entries = self._database.execute(query, (entry.key,)), self._edition.by_key
        for anchor, *start in sorted(rows, key=lambda row: entries[row[1]].number):
            place = self.place(*start)
            found.setdefault(anchor, {}).setdefault((place.entry, place.label), place)
        return {anchor: list(places.values()) for anchor, places in found.items()}

    def pages(self, book: EditionEntry) -> list[tuple[str, LinkEnd]]:
        """The printed pages of a book, in order, by label."""
        rows = self._database.execute(f"SELECT {_PLACE} FROM places WHERE book = ?", (book.key,)).fetchall()
        rows.sort(key=lambda row: (self._edition.by_key[row[0]].number, row[5], len(row[4]), row[4]))
        return [(row[4], self.place(*row)) for row in rows]

    def paged_books(self) -> list[EditionEntry]:
        query = "SELECT 1 FROM places WHERE book = ? LIMIT 1"
        return [book for book in self._edition.containers if self._database.execute(query, (book.key,)).fetchone()]

    def terms(self, work: EditionEntry) -> Iterator[tuple[str, str, LinkEnd]]:
        """What a text puts in the index of names, places or subjects: the index, the heading and the place."""
        query = f"""
            SELECT listed_in, heading, work, part, anchor, fragment, page, 0, 0 AS kind, position
            FROM terms WHERE work = ?1 UNION ALL
            SELECT listed_in, to_words, {_START}, 1, position
            FROM links WHERE source = ?1 AND listed_in != '' AND to_words != '' AND NOT to_note
            ORDER BY kind, position"""
        for listed_in, heading, *start, is_linked, _ in self._database.execute(query, (work.key,)):
            if listed_in == "subject" or not is_linked or is_proper(heading):
                yield listed_in, heading, self.place(*start)

    def faults(self) -> Iterator[tuple[EditionEntry, str, str, int, int]]:
        """In reading order: the work, the kind of fault, its subject, its line and its column."""
        query = """
            SELECT work, kind, subject, line, place FROM (
                SELECT work, kind, subject, line, place, position FROM faults UNION ALL
                SELECT source, 'link', written, line, 1, position FROM links WHERE to_entry IS NULL
            ) ORDER BY in_order(work), line, kind = 'link', position"""
        for key, kind, subject, line, column in self._database.execute(query):
            yield self._edition.by_key[key], kind, subject, line, column

    def place(
        self, entry: int, part: int, anchor: str, fragment: str, page: str, block: int, words: str = "", note: int = 0
    ) -> LinkEnd:
        found, language = self._edition.by_key[entry], self._edition.settings.language
        on_page = tr_into(language, later("p. {page}"), page=page) if page else ""
        within = "" if fragment.rstrip(".").casefold() == found.title.rstrip(".").casefold() else fragment
        label = ", ".join(filter(None, (found.title, within, "" if note else words, on_page)))
        if note == WHOLE_NOTE:
            gloss = shorten(plain_text(parse_note(words)), GLOSS_LENGTH)
            return LinkEnd(found, anchor, label, part, block, gloss, words)
        if note == COMMENTED:
            return LinkEnd(found, anchor, label, part, block, key=commentary_key(words, page, language))
        return LinkEnd(found, anchor, label, part, block, words if note else "")

    def find_end(self, named: EditionEntry, name: str) -> Row | None:
        """The far end of a link to a place in `named`, as the columns `END`."""
        edition = self._edition
        if not name:
            # An alternative tree has no page for a book, so a link to one opens its first work.
            shown = named if named.number < len(edition.entries) else self._first_works.get(named)
            return None if shown is None else (shown.key, 0, "", "", "", 0, "", 0)
        column = "work" if named.is_work else "book"
        query = f"SELECT {_PLACE} FROM places WHERE {column} = ? AND name = ? ORDER BY in_order(work) LIMIT 1"
        if row := self._database.execute(query, (named.key, name)).fetchone():
            return tuple(row)
        former = map(edition.with_uid, edition.moved_out.get(named.uid, ()))
        return next(filter(None, (self.find_end(work, name) for work in former if work)), None)

    @cached_property
    def _first_works(self) -> dict[EditionEntry | None, EditionEntry]:
        return {work.book: work for work in reversed(self._edition.works)}
