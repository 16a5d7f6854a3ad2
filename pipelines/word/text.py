"""Plain text with all that is on each page: its number, running heads, text, and then its notes."""

from izvod.pipelines.formatted.model import (
    Block,
    Document,
    Formula,
    LineBreak,
    Note,
    PageBreak,
    Paragraph,
    Run,
    RunningHead,
    Table,
)


def text_bytes(document: Document) -> bytes:
    pages = _TextPages()
    pages.add(document.blocks)
    return pages.text().encode()


class _TextPages:
    def __init__(self) -> None:
        self._parts: list[str] = []
        self._foot: list[str] = []
        self._end: list[str] = []

    def text(self) -> str:
        return "".join([*self._parts, *self._foot, *self._end])

    def add(self, blocks: list[Block]) -> None:
        for block in blocks:
            if isinstance(block, Paragraph):
                self._paragraph(block)
            elif isinstance(block, Table):
                self._parts += [
                    "\t".join(" ".join(_text(cell.blocks).split("\n")).strip() for cell in row) + "\n"
                    for row in block.rows
                ]
            elif isinstance(block, RunningHead):
                (self._parts if block.place == "top" else self._foot).append(_text(block.blocks))

    def _paragraph(self, paragraph: Paragraph) -> None:
        self._parts += [f"{paragraph.label} "] if paragraph.label else []
        for inline in paragraph.inlines:
            match inline:
                case Run(text=text) | Formula(tex=text):
                    self._parts.append(text)
                case LineBreak():
                    self._parts.append("\n")
                case PageBreak():
                    self._turn(inline)
                case Note():
                    self._parts.append(inline.mark)
                    text = f"{inline.mark} {_text(inline.blocks)}".lstrip()
                    (self._end if inline.kind == "end" else self._foot).append(text)
        self._parts.append("\n")

    def _turn(self, page: PageBreak) -> None:
        if self._parts and not self._parts[-1].endswith("\n"):
            self._parts.append("-\n" if page.in_word else "\n")
        self._parts += [*self._foot, "\f"] if self._parts else []
        self._parts += [f"{page.label}\n"] if page.label else []
        self._foot = []


def _text(blocks: list[Block]) -> str:
    pages = _TextPages()
    pages.add(blocks)
    return pages.text()
