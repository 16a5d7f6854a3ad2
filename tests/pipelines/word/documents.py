"""A formatted document with one of everything."""

from izvod.pipelines.formatted import (
    Bookmark,
    Cell,
    Document,
    IndexEntry,
    Layout,
    LineBreak,
    Look,
    Note,
    Paragraph,
    Picture,
    Run,
    Table,
)
from tests.pipelines.readers.samples import picture


def plain(text):
    return Paragraph([Run(text)])


def rich_document():
    inner = Table([[Cell([plain("пѣшій")]), Cell([plain("конный")])]])
    inlines = [
        Bookmark("start"),
        Run("Паро\u0301мъ {уже}\\ от\xadчалилъ\t𐌲 <&>", Look(italic=True, spaced=True)),
        Note([plain("Дважды въ день."), plain("Лѣтомъ.")], mark="*"),
        LineBreak(),
        Run("adieu", Look(bold=True, script="sup", language="fr-FR"), "https://example.org/?a=1&b=2"),
        Run("назадъ", link="#start"),
        Note([plain("Въ концѣ.")], "end", "1"),
        Note([plain("Такъ?")], "comment", author="Корректоръ"),
        IndexEntry(("паромъ", "лѣтній")),
        Picture("boat.png", "Лодка"),
    ]
    blocks = [
        Paragraph([Run("Переправа", Look(bold=True))], Layout(heading_level=1, align="center")),
        Paragraph(inlines, Layout("Мой стиль", align="justify", left_indent=10, first_indent=-5)),
        Table([[Cell([plain("Плата")], rows=2), Cell([plain("грошъ")], columns=2)], [Cell([inner]), Cell()]], 1),
    ]
    return Document(blocks, "Переправа", "Неизвѣстный", "ru", {"boat.png": picture()})
