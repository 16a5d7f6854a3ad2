"""Proposes the names of a text for the registers, with the forms of each gathered, and marks those accepted."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr, tr_plural
from izvod.core.phrasing import shorten
from izvod.core.progress import track
from izvod.core.spelling import fold, sort_key
from izvod.dtd.markup import targets
from izvod.dtd.registers import ENTRY_KINDS, RegisterEntry, RegisterKind
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tree import ElementNode
from izvod.dtd.text.views import ASIDE_MARK
from izvod.pipelines.annotation.mentions import NAMING, TEXT_AND_NOTES, NameInText, link_mentions
from izvod.pipelines.annotation.name_finder import FoundName, NameFinder, key_of, name_keys, title_words
from izvod.pipelines.annotation.name_words import NamePart, part_of
from izvod.pipelines.annotation.registers import HeldEntry, add_entries, known_entries
from izvod.pipelines.annotation.revision import Revision

_UNMARKED = {*ENTRY_KINDS, "name", "rs", "orgName", "author", "term", "speaker", "idno", "witness"} - {"bibl"}
_CONTEXT = 45
_LEAD = "это "
"""Puts a name inside a sentence, where its capital counts."""
_SURE = 10
"""An ordinary word that has a capital this often is a name."""

Words = tuple[str, ...]
_Key = tuple[RegisterKind, Words]
_Entries = dict[_Key, list[HeldEntry]]
_Located = tuple[FoundName, NameInText]


@dataclass(eq=False)
class NameProposal:
    """One person, place or work. Proposals that the editor gives one headword become one entry."""

    kind: RegisterKind
    headword: str
    mentions: list[NameInText] = field(default_factory=list)
    forms: list[str] = field(default_factory=list)
    """The ways in which it is named, in the nominative."""
    held: HeldEntry | None = None
    """The entry that it has already."""
    doubt: str = ""

    @property
    def written(self) -> list[str]:
        """As the text has it, the commonest form first."""
        return [words for words, _ in Counter(mention.words for mention in self.mentions).most_common()]

    @property
    def other_forms(self) -> list[str]:
        """Those that are more than a part of the headword, and are worth keeping in its entry."""
        return [form for form in self.forms if not set(form.split()) <= set(self.headword.split())]

    def refile(self, kind: RegisterKind, headword: str, known: Sequence[HeldEntry]) -> None:
        """File it as the editor says: under the entry that has this headword, if there is one."""
        self.kind, self.headword, self.doubt, key = kind, headword, "", sort_key(headword)
        self.held = next((one for one in known if (one.entry.kind, sort_key(one.entry.headword)) == (kind, key)), None)


def propose_names(revision: Revision, path: str, progress: Progress = SILENT) -> list[NameProposal]:
    """The names that are not linked yet, by kind and alphabet."""
    progress.start(tr("Looking for names"))
    data, known = revision.read(path), known_entries(revision, path)
    reading = ReadingText(data, view=TEXT_AND_NOTES)
    forms = [(held.entry.kind, form) for held in known for form in (held.entry.headword, *held.entry.forms)]
    finder = NameFinder(
        reading.text,
        [form for kind, form in forms if kind != RegisterKind.WORK and _is_capitalised(form)],
        [form for kind, form in forms if kind == RegisterKind.WORK],
    )
    tagged = list(revision.tree(path).descendants(*NAMING))
    locator = _MentionLocator(reading, tagged)
    found = [one for name in track(finder.names(), tr("Looking for names"), progress) if (one := locator.locate(name))]
    entries, linked = _by_words(known), {one.id for name in tagged for one in targets(name.get("ref"))}
    proposals = _gathered(_by_name(found, entries), entries, lambda held: held.path == path or held.entry.id in linked)
    return sorted(proposals, key=lambda one: (list(RegisterKind).index(one.kind), sort_key(one.headword)))


def _is_capitalised(form: str) -> bool:
    return all(word[0].isupper() for word in form.split())


class _MentionLocator:
    def __init__(self, reading: ReadingText, tagged: list[ElementNode]) -> None:
        self._reading, self._tagged = reading, tagged
        self._taken: set[ElementNode] = set()

    def locate(self, name: FoundName) -> _Located | None:
        """None for a name that is linked already, or stands where none is marked."""
        reading, text = self._reading, self._reading.text
        around = reading.elements_around(name.first, name.last)
        ranges = reading.enclosures(name.first, name.last)
        if not ranges or not around.isdisjoint(_UNMARKED):
            return None
        start, end = max(ranges, key=lambda span: span[1] - span[0])
        if is_tagged := not around.isdisjoint(NAMING):
            element = self._unlinked_around(*reading.span(name.first, name.last))
            if element is None or (element.name == "title") != (name.kind == RegisterKind.WORK):
                return None
            self._taken.add(element)
            name, start, end = name._replace(kind=NAMING[element.name]), element.start, element.end
        before = text[max(0, name.first - _CONTEXT) : name.first].replace(ASIDE_MARK, "\n").rpartition("\n")[2]
        after = text[name.last : name.last + 2 * _CONTEXT].replace(ASIDE_MARK, "\n").partition("\n")[0]
        before = "…" + before.partition(" ")[2] if len(before) == _CONTEXT else before
        return name, NameInText(start, end, text[name.first : name.last], is_tagged, before, shorten(after, _CONTEXT))

    def _unlinked_around(self, start: int, end: int) -> ElementNode | None:
        """The outermost marked name that has a part of this stretch, unless it has a link or another proposal."""
        nearest = self._tagged[bisect_left(self._tagged, end, key=lambda one: one.start) - 1]
        outer = [one for one in (nearest, *nearest.ancestors()) if one.name in NAMING and start < one.end][-1:]
        return next((one for one in outer if not (one in self._taken or one.get("ref") or one.get("key"))), None)


def _by_words(known: Sequence[HeldEntry]) -> _Entries:
    entries: _Entries = defaultdict(list)
    for held in known:
        kind, names = held.entry.kind, (held.entry.headword, *held.entry.forms)
        if kind == RegisterKind.WORK:
            each = set(map(title_words, names))
        elif kind == RegisterKind.PLACE:
            each = {tuple(map(key_of, name.split())) for name in names}
        else:
            each = {_filed(name_keys(name)) for name in names if name is names[0] or _is_capitalised(name)}
        for words in sorted(filter(None, each)):
            entries[kind, words].append(held)
    return entries


def _filed(words: Words) -> Words:
    """A person's name with the surname first."""
    parts = [NamePart.GIVEN if word.endswith(".") else part_of(word) for word in words]
    ends_with_surname = len(words) > 1 and not words[-1].endswith(".") and parts[-1] is not NamePart.PATRONYMIC
    is_filed = parts[:1] == [NamePart.SURNAME] and parts[-1] is NamePart.GIVEN
    return (words[-1], *words[:-1]) if ends_with_surname and not is_filed else words


def _is_part_of(short: Words, full: Words) -> bool:
    """Whether the longer name has all its words in their order; an initial stands for any word that starts so."""
    rest = iter(full)
    return short != full and all(
        any(other == word or (word.endswith(".") and other.startswith(word[0])) for other in rest) for word in short
    )


def _by_name(found: list[_Located], known: _Entries) -> dict[_Key, list[_Located]]:
    """A word is of one kind throughout: that of its entry, a person's if it is in a full name, or its commonest."""
    votes: dict[Words, Counter[RegisterKind]] = defaultdict(Counter)
    for name, _ in found:
        votes[name.words][name.kind] += name.kind != RegisterKind.WORK
    for name, _ in found:
        if name.kind == RegisterKind.PERSON and name.words[1:] and (surname := _filed(name.words)[:1]) in votes:
            votes[surname][RegisterKind.PERSON] = len(found)
    groups: dict[_Key, list[_Located]] = defaultdict(list)
    for name, mention in found:
        kind = name.kind
        if kind != RegisterKind.WORK and not mention.is_tagged:
            entered = (one for one in (kind, RegisterKind.PERSON, RegisterKind.PLACE) if (one, name.words) in known)
            kind = next(entered, votes[name.words].most_common(1)[0][0])
        groups[kind, _filed(name.words) if kind == RegisterKind.PERSON else name.words].append((name, mention))
    return groups


def _owners(names: Collection[_Key], known: _Entries) -> dict[_Key, list[HeldEntry | Words]]:
    """Whom each name can mean: entries, or the fullest names in the text that it is a part of."""
    persons: dict[str, set[Words]] = defaultdict(set)
    for kind, words in (*names, *known):
        for word in words if kind == RegisterKind.PERSON else ():
            persons[word].add(words)
    fullest = {
        (kind, words): [(kind, one) for one in (_fullest(words, persons) if kind == RegisterKind.PERSON else [words])]
        for kind, words in names
    }
    # An entry that has only the surname also takes the one full name that the text gives for it.
    adopted = {
        full[0]: known[key] for key, full in fullest.items() if key in known and not full[1:] and _has_surname(key[1])
    }
    entries: Mapping[_Key, Sequence[HeldEntry | Words]] = adopted | known
    return {
        key: list(
            dict.fromkeys(owner for one in ([key] if key in known else full) for owner in entries.get(one, [one[1]]))
        )
        for key, full in fullest.items()
    }


def _gathered(
    groups: dict[_Key, list[_Located]], known: _Entries, familiar: Callable[[HeldEntry], bool]
) -> list[NameProposal]:
    """An entry is `familiar` if this text holds it or links to it already."""
    proposals: dict[object, NameProposal] = {}
    for (kind, words), owners in _owners(groups, known).items():
        names, mentions = zip(*groups[kind, words], strict=True)
        owner = owners[0] if len(owners) == 1 else words
        own = _spelled(kind, words, [mention.words for mention in mentions])
        if isinstance(owner, HeldEntry):
            doubt = "" if familiar(owner) else tr("The entry may be that of a namesake.")
            proposal = proposals.setdefault(owner, NameProposal(kind, owner.entry.headword, held=owner, doubt=doubt))
            if kind != RegisterKind.PERSON or _has_surname(words):
                proposal.doubt = ""
        else:
            headword = own if owner == words else _spelled(kind, owner, [])
            proposal = proposals.setdefault((kind, owner), NameProposal(kind, headword))
            if len(owners) > 1:
                proposal.doubt = tr("Several entries or persons have this name.")
            elif owner == words and len(names) < _SURE and all(name.is_doubtful for name in names):
                proposal.doubt = tr("It may be an ordinary word.")
        proposal.mentions = sorted([*proposal.mentions, *mentions])
        proposal.forms.append(own)
    return list(proposals.values())


def _has_surname(words: Words) -> bool:
    return any(part_of(word) in (NamePart.SURNAME, NamePart.UNKNOWN) and not word.endswith(".") for word in words)


def _fullest(words: Words, persons: dict[str, set[Words]]) -> list[Words]:
    """The longest names that this one is a part of, or else itself."""
    longer = [one for one in persons[words[0]] if _is_part_of(words, one)]
    return sorted(one for one in longer if not any(_is_part_of(one, other) for other in longer)) or [words]


def _spelled(kind: RegisterKind, words: Words, written: list[str]) -> str:
    """In today's spelling; a title as it is first written."""
    if kind == RegisterKind.WORK:
        return next((one for one in written if tuple(map(fold, one.split())) == words), written[0])
    return " ".join(words).title() if kind == RegisterKind.PERSON else " ".join([words[0].title(), *words[1:]])


def guess_entry(words: str) -> RegisterEntry:
    """A new entry for words that the editor has selected as a name."""
    names = NameFinder(f"{_LEAD}{words}").names()
    if len(names) != 1 or names[0].last - names[0].first != len(words):
        return RegisterEntry(RegisterKind.PERSON, "", words)
    kind, found = names[0].kind, names[0].words
    return RegisterEntry(kind, "", _spelled(kind, _filed(found) if kind == RegisterKind.PERSON else found, [words]))


def mark_names(revision: Revision, path: str, data: bytes, accepted: Sequence[NameProposal]) -> tuple[int, int]:
    """Link the mentions, and make the entries that the registers lack. Returns how many of each there were.

    `data` is the text that was reviewed. If it has changed since, a name whose neighbours have changed is left out.
    """
    if data != revision.read(path):
        accepted = _found_again(accepted, propose_names(revision, path))
    known = known_entries(revision, path)
    entries: dict[object, HeldEntry] = {held.target: held for held in known}
    entries |= {(held.entry.kind, sort_key(held.entry.headword)): held for held in known[::-1]}
    # An entry that has been removed meanwhile is made again.
    keys = {
        one: one.held.target if one.held and one.held.target in entries else (one.kind, sort_key(one.headword))
        for one in accepted
    }
    new: dict[object, RegisterEntry] = {}
    for proposal, key in keys.items():
        if key not in entries:
            entry = new.get(key) or RegisterEntry(proposal.kind, "", proposal.headword)
            new[key] = entry._replace(forms=(*entry.forms, *proposal.other_forms))
    entries |= zip(new, add_entries(revision, list(new.values())), strict=True)
    links = [(mention, entries[key]) for proposal, key in keys.items() for mention in proposal.mentions]
    link_mentions(revision, path, links)
    return len(links), len(new)


def _found_again(accepted: Sequence[NameProposal], fresh: Sequence[NameProposal]) -> list[NameProposal]:
    places: dict[object, list[NameInText]] = defaultdict(list)
    for mention in sorted((mention for proposal in fresh for mention in proposal.mentions), reverse=True):
        places[mention.before, mention.words, mention.after].append(mention)
    moved = []
    for proposal in accepted:
        same = (places[one.before, one.words, one.after] for one in proposal.mentions)
        if mentions := [some.pop() for some in same if some]:
            moved.append(replace(proposal, mentions=mentions))
    return moved


def marking_report(mentions: int, entries: int) -> str:
    marked = tr_plural("{count} mention was marked.", "{count} mentions were marked.", count=mentions)
    return f"{marked} {tr_plural('{count} entry is new.', '{count} entries are new.', count=entries)}"
