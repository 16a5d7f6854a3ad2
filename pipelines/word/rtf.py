"""The RTF writer."""

from functools import lru_cache

from izvod.pipelines.formatted.model import (
    Block,
    Bookmark,
    Document,
    Formula,
    IndexEntry,
    Inline,
    Layout,
    LineBreak,
    Look,
    Note,
    PageBreak,
    Paragraph,
    Picture,
    Run,
    Table,
)
from izvod.pipelines.readers.office.languages import windows_code
from izvod.pipelines.word.geometry import GridSlot, as_typed, bitmap, closed, index_instruction, table_grid
from izvod.pipelines.word.styles import FONT, SIZE, ParagraphStyle, paragraph_style, style_of, style_sheet

_SWITCHES = {"italic": "i", "bold": "b", "underline": "ul", "strike": "strike", "small_caps": "scaps", "caps": "caps"}


class _Escapes(dict[int, str]):
    def __missing__(self, code: int) -> str:
        if 0x20 <= code < 0x7F:
            self[code] = chr(code)
        elif 0x410 <= code < 0x450:
            # Russian letters are a byte in the font's code page, which halves the file.
            self[code] = f"\\'{code - 0x350:x}"
        else:
            units = chr(code).encode("utf-16-be", "replace")
            self[code] = "".join(
                f"\\u{int.from_bytes(units[at : at + 2], signed=True)}?" for at in range(0, len(units), 2)
            )
        return self[code]


_ESCAPES = _Escapes(
    str.maketrans({"\\": r"\\", "{": r"\{", "}": r"\}", "\t": r"\tab ", "\xa0": r"\~", "\xad": r"\-", "\u2011": r"\_"})
)


def rtf_bytes(document: Document) -> bytes:
    return _RtfWriter(document).document().encode("ascii")


def _text(text: str) -> str:
    return text.translate(_ESCAPES)


def _layout(layout: Layout) -> str:
    lengths = {
        "li": layout.left_indent,
        "ri": layout.right_indent,
        "fi": layout.first_indent,
        "sb": layout.space_before,
        "sa": layout.space_after,
    }
    outline = rf"\outlinelevel{min(layout.heading_level, 9) - 1}" if layout.heading_level else ""
    return rf"\q{layout.align[0]}{outline}" + "".join(rf"\{word}{round(20 * one)}" for word, one in lengths.items())


@lru_cache(maxsize=4096)
def _look(look: Look, inherited: Look) -> str:
    words = [
        rf"\{word}{'' if getattr(look, field) else 0}"
        for field, word in _SWITCHES.items()
        if getattr(look, field) != getattr(inherited, field)
    ]
    words += [r"\expnd8\expndtw40"] if look.spaced else []
    words += [{"sup": r"\super", "sub": r"\sub"}[look.script]] if look.script else []
    words += [rf"\fs{round(2 * look.size)}"] if look.size else []
    words += [rf"\lang{windows_code(look.language)}"] if look.language else []
    return "".join(words)


class _RtfWriter:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._paragraph_styles, character_styles = style_sheet(document)
        colours = [style.colour for style in self._paragraph_styles.values()] + list(character_styles.values())
        self._colours = list(dict.fromkeys(["", *colours]))
        self._language = windows_code(document.language or "ru")
        self._numbers = {name: number for number, name in enumerate(["", *self._paragraph_styles])}
        self._character_styles = {
            name: rf"\cs{number}{self._colour(colour)}"
            for number, (name, colour) in enumerate(character_styles.items(), len(self._numbers))
        }

    def document(self) -> str:
        document = self._document
        colours = "".join(r"\red{}\green{}\blue{};".format(*bytes.fromhex(colour)) for colour in self._colours[1:])
        styles = [rf"{{\s0\ql{self._type(ParagraphStyle())} Normal;}}"]
        for name, style in self._paragraph_styles.items():
            following = self._numbers["Prose" if style.keeps_with_next else name]
            styles.append(
                rf"{{{self._setting(name, style.layout)}\sbasedon0\snext{following}\sqformat {_text(name)};}}"
            )
        styles += [rf"{{\*{words}\additive {_text(name)};}}" for name, words in self._character_styles.items()]
        facts = {"title": document.title, "author": document.author, "keywords": document.keywords}
        return "\n".join(
            [
                # Without \stshfdbch, LibreOffice takes the file for an old one, and widens every run of spaces.
                rf"{{\rtf1\ansi\ansicpg1251\uc1\deff0\stshfdbch0\deflang{self._language}",
                rf"{{\fonttbl{{\f0\froman\fcharset204 {FONT};}}}}{{\colortbl;{colours}}}",
                r"{\stylesheet" + "\n".join(styles) + "}",
                r"{\info" + "".join(rf"{{\{name} {_text(fact)}}}" for name, fact in facts.items() if fact) + "}",
                r"\paperw11906\paperh16838\margl1453\margr1453\fet2\ftnbj\aenddoc\aftnnrlc",
                self._blocks(document.blocks) + "\\par\n}\n",
            ]
        )

    def _colour(self, colour: str) -> str:
        return rf"\cf{self._colours.index(colour)}" if colour else ""

    def _type(self, style: ParagraphStyle) -> str:
        return rf"\f0\fs{2 * SIZE}\lang{self._language}{_look(style.look, Look())}{self._colour(style.colour)}"

    def _setting(self, name: str, layout: Layout) -> str:
        style = paragraph_style(name)
        keep = r"\keepn" if style.keeps_with_next else ""
        return rf"\s{self._numbers.get(name, 0)}{_layout(layout)}{keep}{self._type(style)}"

    def _blocks(self, blocks: list[Block], depth: int = 0, opening: str = "") -> str:
        """The last paragraph is left for the caller to end."""
        parts = []
        for block in closed(as_typed(blocks)):
            if isinstance(block, Paragraph):
                parts += [self._paragraph(block, depth, opening), "\\par\n"]
                opening = ""
            elif isinstance(block, Table):
                parts.append(self._table(block, depth + 1))
        return "".join(parts[:-1])

    def _paragraph(self, paragraph: Paragraph, depth: int, opening: str) -> str:
        name = style_of(paragraph.layout)
        inherited = paragraph_style(name).look
        in_table = rf"\intbl\itap{depth}" if depth else ""
        label = _text(f"{paragraph.label}\t") if paragraph.label else ""
        content = "".join(self._inline(inline, inherited) for inline in paragraph.inlines)
        return rf"\pard\plain{in_table}{self._setting(name, paragraph.layout)} {opening}{label}{content}"

    def _table(self, table: Table, depth: int) -> str:
        grid, width = table_grid(table)
        rows = []
        for at, row in enumerate(grid):
            shape = _row_shape(row, width, at < table.header_rows)
            end = r"\cell " if depth == 1 else r"\nestcell "
            cells = "".join(self._blocks(slot.cell.blocks, depth) + end for slot in row)
            if depth == 1:
                rows.append(f"{shape}\n{cells}{shape}\\row\n")
            else:
                rows.append(rf"{cells}{{\*\nesttableprops{shape}\nestrow}}{{\nonesttables\par}}" + "\n")
        return "".join(rows)

    def _inline(self, inline: Inline, inherited: Look) -> str:
        match inline:
            case Run():
                words = self._character_styles.get(inline.look.style, "") + _look(inline.look, inherited)
                run = f"{{{words} {_text(inline.text)}}}" if words else _text(inline.text)
                return _link(inline.link, run) if inline.link else run
            case LineBreak():
                return r"\line "
            case PageBreak():
                return r"\page "
            case Note():
                return self._note(inline)
            case Picture():
                return self._picture(inline)
            case Formula():
                return self._inline(Run(inline.tex, Look(style="Formula")), inherited)
            case Bookmark():
                return rf"{{\*\bkmkstart {_text(inline.name)}}}{{\*\bkmkend {_text(inline.name)}}}"
            case IndexEntry():
                return rf"{{\field{{\*\fldinst {_text(index_instruction(inline))}}}{{\fldrslt}}}}"

    def _note(self, note: Note) -> str:
        if note.kind == "comment":
            author = _text(note.author)
            return (
                rf"{{{{\*\atnid {author}}}{{\*\atnauthor {author}}}\chatn{{\*\annotation{self._blocks(note.blocks)}}}}}"
            )
        mark = rf"\super {_text(note.mark)}" if note.mark else r"\super\chftn"
        content = self._blocks(note.blocks, opening=f"{{{mark}}} ")
        return f"{{{mark}{{\\footnote" + (r"\ftnalt" if note.kind == "end" else "") + f"{content}}}}}"

    def _picture(self, picture: Picture) -> str:
        if not (found := bitmap(self._document, picture.name)):
            return ""
        description = rf"{{\*\picprop{{\sp{{\sn wzDescription}}{{\sv {_text(picture.description)}}}}}}}"
        digits = found.data.hex("\n", -64)
        return rf"{{\pict{description}\{found.format}blip\picwgoal{found.width}\pichgoal{found.height} {digits}}}"


def _link(target: str, result: str) -> str:
    address = target.replace("\\", "\\\\").replace('"', "%22")
    instruction = f'HYPERLINK \\l "{address[1:]}"' if target.startswith("#") else f'HYPERLINK "{address}"'
    return rf"{{\field{{\*\fldinst {_text(instruction)}}}{{\fldrslt {result}}}}}"


def _row_shape(row: list[GridSlot], width: int, is_header: bool) -> str:
    words, edge = [r"\trowd\trgaph80" + (r"\trhdr" if is_header else "")], 0
    borders = "".join(rf"\clbrdr{side}\brdrs\brdrw10" for side in "tlbr")
    for slot in row:
        edge += width * slot.cell.columns
        merge = r"\clvmrg" if slot.continues else r"\clvmgf" if slot.cell.rows > 1 else ""
        words.append(rf"{merge}{borders}\cellx{edge}")
    return "".join(words)
