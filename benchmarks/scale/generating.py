"""A seeded edition of any size.

Half of the works are letters in one archive, which has no pages. The rest stand in printed books, a fifth of them in
the old spelling, and the books in sections. A work has 1 to 13 fragments, five links, a card and three versions.
"""

import time
from dataclasses import dataclass, replace
from datetime import date

from benchmarks.scale.prose import Prose
from izvod.dtd.markup import skeleton
from izvod.repository import Kind, NewWork, Node, Project
from izvod.repository.describing import Card
from izvod.repository.storage import blobs
from izvod.repository.texts.versions import Versions

ARCHIVE = "LETTERS"
NOVELS = "NOVELS"
PER_BOOK = 100
SECTIONS = 5
LINKS_PER_WORK = 5
GENRES = ("письмо", "рассказ", "очерк", "стихотворение", "статья", "рецензия", "дневник")
_STAGES = (1, 2, 3, 4, 5, 5, 5, 5)
_END = b"</p>\n</div>\n</body>"


@dataclass(frozen=True)
class Size:
    works: int
    """A multiple of twice `PER_BOOK`."""
    novels: int
    novel_bytes: int = 5_000_000

    @property
    def printed(self) -> int:
        """How many works stand in the printed books."""
        return self.works // 2

    def path(self, number: int) -> str:
        return f"B{number // PER_BOOK}/w{number}" if number < self.printed else f"{ARCHIVE}/w{number}"


SIZES = {"hundredth": Size(1000, 1), "tenth": Size(10_000, 1), "full": Size(100_000, 4)}


def fragments_of(number: int) -> int:
    return 1 + number % 13


def _page(number: int) -> int:
    return 5 + number % PER_BOOK


def _link(size: Size, prose: Prose) -> str:
    other, kind = prose.chance.randrange(size.works), prose.chance.random()
    if kind < 0.2 and other < size.printed:
        target = f"B{other // PER_BOOK}#page={_page(other)}"
    elif kind < 0.4:
        target = size.path(other)
    else:
        target = f"{size.path(other)}#f{prose.chance.randrange(fragments_of(other))}"
    return f' <ref target="{target}">{prose.words(2)}</ref>'


def _fragment(number: int, prose: Prose, opening: str, links: str) -> str:
    kind = prose.chance.random()
    if kind < 0.15:
        lines = "".join(f"<l>{prose.words(5).capitalize()}</l>\n" for _ in range(4))
        text = f"<lg>\n{lines}</lg>\n<p>{prose.sentences(1)}"
    elif kind < 0.25:
        text = f'<p>{prose.sentences(1)}<note n="*" place="foot">{prose.sentences(1)}</note> {prose.words(6)}.'
    else:
        text = f'<p>{prose.sentences(1)} <hi rend="italic">{prose.title()}</hi> {prose.words(3)}. {prose.sentences(1)}'
    return f'<div xml:id="f{number}">\n<head>{prose.words(2).capitalize()}</head>\n{opening}{text}{links}</p>\n</div>'


def work(size: Size, number: int) -> NewWork:
    is_printed, count = number < size.printed, fragments_of(number)
    prose = Prose(number, old=is_printed and number // PER_BOOK % 5 == 4)
    links = [_link(size, prose) for _ in range(LINKS_PER_WORK)]
    page = f'<pb n="{_page(number)}"/>\n' if is_printed else ""
    body = "\n".join(_fragment(one, prose, "" if one else page, "".join(links[one::count])) for one in range(count))
    card = Card.of(title=prose.title(), genre=prose.chance.choice(GENRES), date=str(prose.chance.randint(1800, 1917)))
    return NewWork(f"w{number}", skeleton(card.title, body).encode(), card, prose.chance.choice(_STAGES))


def novel(size: Size, seed: object) -> bytes:
    prose, chapters, length = Prose(f"novel {seed}"), [], 0
    while length < size.novel_bytes:
        paragraphs = "".join(f"<p>{prose.sentences(5)}</p>\n" for _ in range(30))
        chapters.append(f'<div xml:id="f{len(chapters)}">\n<head>{prose.title()}</head>\n{paragraphs}</div>')
        length += len(chapters[-1].encode())
    return skeleton("Роман", "\n".join(chapters)).encode()


def revised(data: bytes, prose: Prose, words: str = "") -> bytes:
    """With these words, or a few made up, added to one paragraph."""
    place = data.index(b"</p>", prose.chance.randint(data.index(b"<body>"), data.rindex(_END)))
    return b"%b %b%b" % (data[:place], (words or prose.words(3)).encode(), data[place:])


def _labels(stage: int, number: int) -> list[tuple[int, int]]:
    """The stage and number of each version. Every tenth work has been edited since it came to its stage."""
    if stage == 1 or number % 10 == 0:
        return [(stage, 0), (stage, 1), (stage, 2)]
    return [(1, 0), (1, 1), (stage, 0)]


def _add_versions(project: Project, added: list[Node], new: list[NewWork]) -> None:
    """Many at a time, since saving each would take longer than all the measuring.

    The newest is stored as `Texts.save` stores it, as a difference; the one before it whole, which is quicker.
    """
    prose, texts = Prose(f"versions {added[0].path}"), [one.data for one in new]
    with project.transaction():
        for turn in (1, 2):
            texts, packed, rows = [revised(data, prose) for data in texts], [], []
            for place, (node, one, data) in enumerate(zip(added, new, texts, strict=True)):
                stage, number = _labels(one.stage, place)[turn]
                packed.append(blobs.pack(project._db, data, node.sha256 if turn == 2 else ""))
                rows.append(
                    {"node_id": node.id, "stage": stage, "number": number, "action": "save", "message": ""}
                    | {"sha256": packed[-1]["sha256"], "size": len(data)}
                )
            blobs.store(project._db, packed)
            Versions(project._db, project.user).record_many(rows, reindex=False)


def _book_card(number: int) -> Card:
    author = f"Писатель{number % 40}, А. Б."
    return Card.of(title=f"Сочинения. Том {number + 1}", author=author, place="М.", year=str(1850 + number % 100))


def fill(project: Project, size: Size) -> float:
    """Returns the seconds that importing took, apart from making up the texts and adding their later versions."""
    tree, importing = project.tree, 0.0
    sections = [tree.create("/", Kind.SECTION, f"S{one}", title=f"Серия {one + 1}") for one in range(SECTIONS)]
    archive = tree.create("/", Kind.BOOK, ARCHIVE, card=Card.of(title="Архив писем", year="1917"))
    for book, first in enumerate(range(0, size.works, PER_BOOK)):
        new = [work(size, number) for number in range(first, first + PER_BOOK)]
        first_versions = [replace(one, stage=_labels(one.stage, place)[0][0]) for place, one in enumerate(new)]
        started, parent = time.perf_counter(), archive
        if first < size.printed:
            section = sections[first * SECTIONS // size.printed]
            parent = tree.create(section, Kind.BOOK, f"B{book}", card=_book_card(book))
        added = project.bulk.add(parent, first_versions)
        importing += time.perf_counter() - started
        _add_versions(project, added, new)
        project.assignments.assign(added[:10], project.user, due=date(2001, 1, 1))
    shelf = tree.create("/", Kind.BOOK, NOVELS, card=Card.of(title="Романы", year="1900"))
    for one in range(size.novels):
        project.bulk.add(shelf, [NewWork(f"n{one}", novel(size, one), Card.of(title=f"Роман {one + 1}"), 5)])
    project._db.analyse()
    return importing
