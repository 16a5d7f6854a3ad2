"""The almanac with its awkward cases, and the words of each format as a reader would meet them."""

import re
import zipfile
from collections import Counter

import pypdfium2
from lxml import etree, html

from izvod.dtd.markup import skeleton
from izvod.dtd.text.elements import INLINE
from izvod.repository import Kind, NewWork, Role
from izvod.repository.describing import Card, Field
from tests.pipelines.edition.almanac import FERRY, make_almanac, markup, work

CODE = '#pagebreak() $x$ \\ "]) #panic("нет") // *жирно* <метка> @ссылка'
ODDS = f"""<epigraph><p>Тише едешь.</p><bibl>Пословица</bibl></epigraph>
<div type="letter" xml:id="письмо"><head>Письмо<note n="1">Сноска заголовка.</note></head><lb/>
<head type="sub">с дороги</head>
<opener><dateline>Плёс, 3 мая</dateline><salute>Милый друг!</salute></opener>
<p>{CODE.replace("<", "&lt;")} <pb n="XIV а" xml:id="leaf"/>ѳита ѵжица λόγος ἀρχή<note n="2"
xml:id="long"><p>Первый
абзац<note n="†">Вложенная сноска.</note>.</p><p>Второй абзац.</p></note> и <hi rend="spaced">вразрядку</hi>,
<hi rend="smallcaps bold">капитель</hi>, <del>зачёркнуто</del> <add>вписано</add> <supplied>домыслено</supplied>
<gap reason="damage"/> <ref target="#long">сюда</ref> <ref target="#page=XIV%20а">страница</ref><note>Без знака
<lg><l>стихи внутри</l></lg> и хвост</note>.</p>
<p>Перед цитатой <quote><lg><l>Строка цитаты</l></lg></quote> после неё.<lb/>Новая строка.</p>
<list type="ordered"><item>Овёс</item><item n="б)">Сено<list><item>луговое</item></list></item></list>
<table><head>Расходы</head><row><cell rows="2">Лошади</cell><cell cols="2">Корм</cell></row>
<row><cell>три</cell><cell>рубля<note n="*">Серебром.</note></cell></row></table>
<figure><formula notation="TeX" rend="display">\\sum_{{i=1}}^{{n}} \\left(\\frac{{a_i}}{{\\sqrt[3]{{b}}}}\\right)^2
\\le \\int_0^\\infty \\hat{{f}}(x) \\sin x \\, dx +
\\begin{{pmatrix}}1&amp;0\\\\0&amp;\\alpha\\end{{pmatrix}}</formula></figure>
<sp><speaker>Ямщик</speaker><lg><l>Эй, залётные,</l><l part="I">Держись!</l></lg></sp>
<lg><l>Стихъ <ref xml:id="c1" type="commentary" target="#k1">съ толкованіемъ</ref><app
><lem/><rdg wit="#A">!</rdg></app>
</l><app><lem><l>Основная <pb n="2" ed="#A"/>строка</l></lem>
<rdg wit="#A"><l>Черновая <add place="above">строка</add></l></rdg></app></lg>
<note xml:id="k1" target="#c1"><term type="lemma">съ толкованіемъ</term> Само толкованіе.</note>
<div><p>Приписка без заглавия.</p></div><closer><signed>Твой Лугов</signed></closer></div>"""
WITNESSES = '<sourceDesc><listWit><witness xml:id="A">Черновик</witness></listWit></sourceDesc>'
_WORD = re.compile(r"[^\W\d_]{2,}")


def make_shelf(folder):
    project = make_almanac(folder)
    tree = project.tree
    project.files.attach("ALM/ferry", "рукопись 1.rtf", Role.ORIGINAL, b"{\\rtf1 original}")
    project.files.attach("ALM/ferry", "ferry.xml", Role.ORIGINAL, markup(FERRY))
    text = skeleton("Письма", ODDS).replace("<sourceDesc><p/></sourceDesc>", WITNESSES)
    text = text.replace("<body>", "<front><div><p>Посвящение брату.</p></div></front>\n<body>")
    card = Card([Field("title", "Письма: том 1"), Field("title", "Letters", "en"), Field("volume", "1")])
    section = tree.create(tree.root(), Kind.SECTION, "Поздние", description="После переезда")
    part = tree.create(
        tree.create(section, Kind.BOOK, "ПИС", title="Переписка"), Kind.BOOK, "часть", title="Часть первая"
    )
    project.bulk.add(
        part, [NewWork("письмо №1.2", text.encode(), card, 5), work("gone", "<p>Снято.</p>", title="Снятое")]
    )
    tree.withdraw("ПИС/gone")
    listed = tree.create(tree.root(), Kind.BIBLIOGRAPHY, "BIB", title="Литература")
    project.bulk.add(listed, [NewWork("entry", None, Card.of(title="О переправах", author="Речной, Р.", year="1901"))])
    project.settings.update("site", {"publisher": "Заря & Ко", "email": "edition@example.org"})
    return project


def words(text):
    return Counter(_WORD.findall(text.lower().replace("\u0301", "")))


def _source_text(element):
    name = etree.QName(element).localname if isinstance(element.tag, str) else ""
    if name in ("", "teiHeader", "fw", "index", "formula") or element.get("type") == "comment":
        return "", ""
    if element.get("break") == "no":
        return "\0", ""
    inner = [(*_source_text(child), child.tail or "") for child in element]
    text = (element.text or "") + "".join(one + tail for one, _, tail in inner)
    apart = "".join(notes for _, notes, _ in inner)
    if name in ("note", "rdg", "reg", "sic", "expan"):
        return " " * (name == "note"), f" {text} {apart}"
    return (text if name in INLINE else f" {text} "), apart


def source_words(data):
    """Of the text, its notes and its second readings."""
    return words(re.sub(r"\s*\0\s*", "", " ".join(_source_text(etree.fromstring(data)))))


def _shown_words(data):
    root = html.document_fromstring(data.decode().partition("<!DOCTYPE html>")[2])
    apart = []
    for element in root.iter():
        if {"second", "rdg", "reg", "sic", "expan"} & set(element.get("class", "").split()):
            apart.append(element)
        elif element.tag in ("p", "div", "td", "th", "li", "br", "caption", "h1", "h2", "h3") or element.get(
            "class"
        ) in ("footnote", "stage", "quote", "bibl"):
            element.text, element.tail = f" {element.text or ''}", f" {element.tail or ''}"
        elif element.get("role") == "doc-noteref":
            element.text = " "
        elif element.get("class") == "page":
            element.text = ""
    for element in apart:
        element.drop_tree()
    return words(" ".join(element.text_content() for element in (root.body, *apart)))


def pdf_text(path):
    with pypdfium2.PdfDocument(path) as pages:
        return "\n".join(page.get_textpage().get_text_range() for page in pages)


def built_words(format, path):
    if format == "pdf":
        return words(re.sub("[\ufffe\x02\xad]\\s*", "", pdf_text(path)))
    if format == "epub":
        with zipfile.ZipFile(path) as archive:
            found = [_shown_words(archive.read(name)) for name in archive.namelist() if "/text-" in name]
    elif format == "mets":
        found = [source_words(file.read_bytes()) for file in path.glob("*/tei/*.xml")]
    elif format == "saf":
        found = [source_words(file.read_bytes()) for file in path.glob("*/*.tei.xml")]
    elif format in ("tei", "bag"):
        found = [
            source_words(file.read_bytes())
            for file in path.rglob("*.xml")
            if file.name != "corpus.xml" and not {"originals", "texts"} & set(file.parts)
        ]
    else:
        found = [_shown_words(file.read_bytes()) for file in path.rglob("*.htm*")]
    total = Counter()
    for one in found:
        total.update(one)
    return total
