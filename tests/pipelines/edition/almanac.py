"""A small invented edition that has one of everything."""

import io
from pathlib import Path
from random import Random
from types import SimpleNamespace
from uuid import UUID

from PIL import Image, ImageDraw

from izvod.dtd.markup import escape, skeleton
from izvod.repository import NewWork, Project, Role
from izvod.repository.describing import Card
from izvod.repository.tree import nodes

HOSTILE = "<script>alert(\"x\")</script> '#$' {{ 7*7 }} </title>"
FILLER = "Дорога шла полем, и колёса мерно стучали по сухой колее. "

FERRY = """<pb n="7" facs="scan%207.png"/>
<div xml:id="bank"><head>На берегу</head>
<p>Паромъ<note place="foot" n="*">Онъ ходилъ дважды въ сутки.</note> уже отчалилъ, и одинъ человѣкъ остался на
<choice><orig>песчаномъ</orig><reg>песчаном</reg></choice> берегу.<note type="comment">Сверить секретно</note>
Его звали <persName ref="ALM/names#lugov">Луговъ</persName>.<!-- тайная помета --></p>
<p xml:id="faith">Въ немъ жила вѣра въ добраго пере<pb n="8" break="no" facs="scan8.png"/>возчика, и онъ
разсказывалъ объ этомъ
<app><lem>тихо</lem><rdg wit="#A">шопотомъ</rdg></app>.<ref type="note" target="ALM/notes#c1">1</ref></p></div>
<div><head>За рекой</head>
<p>Бѣлая ночь стояла надъ
<placeName key="Ветлуга">рѣкой</placeName>; смотри <ref target="ALM/snow ALM#page=12">два
места</ref>.<index><term>Ночлег</term></index> За́мок чернел, ёлка дремала, Свиристелкину не спалось.</p>
<figure><graphic url="map.png"/><head>План переправы</head></figure>
<p>Скорость равна <formula notation="TeX">\\frac{s}{t}</formula>.</p>
<table><row role="label"><cell>Час</cell><cell>Пассажиры</cell></row><row><cell>Утро</cell><cell>14</cell></row></table>
</div>"""
SNOW = """<pb n="11"/><head>Снег</head><lg>
<l>Снег идёт над тёмным садом,</l><l>Снег ложится на крыльцо,</l><l>Ночь стоит, белая, рядом,</l>
<l rend="indent1">Прячет в варежки лицо.</l></lg><pb n="12"/><lg>
<l>Снег засыпал все дороги,</l><l>Ветер стих, и дом затих.</l></lg><closer><dateline>Январь 1912</dateline></closer>"""
SCENE = """<castList><castItem><role>Сторож</role></castItem></castList><stage>Вечер. Ветер качает фонарь.</stage>
<sp><speaker>Сторож.</speaker><p>Кто там ходит? <stage>(Слушает.)</stage>
Это <foreign xml:lang="en">walking</foreign> снег.</p></sp>"""
NOTES = """<div type="commentary"><head>К «Переправе»</head>
<note xml:id="c1" n="1">Перевозчик держал лодку до ледохода.</note>
<p>См. <ref target="ALM/ferry#faith">слова о вере</ref>, <ref target="ALM/ferry">рассказ</ref>,
<ref target="ROM/road#end">конец
романа</ref>, <ref target="ROM">весь том</ref>,
<ref target="ALM/raw">набросок</ref> и <ref target="https://example.org/">сайт</ref>.</p></div>"""
NAMES = """<div type="index"><list type="index">
<item xml:id="lugov"><persName>Лугов, Пётр</persName>, землемер</item></list></div>"""


def novel(ending="Так кончилась дорога."):
    chapters = [
        f'<div><pb n="{number}"/><head>Глава {number}</head>{f"<p>{FILLER * 30}</p>" * 20}{last}</div>'
        for number, last in enumerate(["", "<p>Мелькнул колодец.</p>", f'<p xml:id="end">{ending}</p>'], 1)
    ]
    return "".join(chapters)


def picture(size, label=""):
    image = Image.new("RGB", size, "ivory")
    ImageDraw.Draw(image).text((20, 20), label, "black")
    image.save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def markup(body):
    return skeleton("Заглавие", body).encode()


def work(name, body, stage=5, files=(), **card):
    return NewWork(name, markup(body), Card.of(**card), stage, files=list(files))


def make_almanac(folder: Path) -> Project:
    project = Project.create(folder, title="Речной альманах")
    almanac, novels = project.tree.ensure_book("ALM"), project.tree.ensure_book("ROM")
    project.cards.set(almanac, Card.of(title="Альманах", place="Кострома", publisher="Заря", year="1913"))
    project.cards.set(novels, Card.of(title="Романы", author="Лугов, П.", year="1920"))
    files = [
        ("scan 7.png", Role.SCAN, picture((200, 2000), "7")),
        ("scan8.png", Role.SCAN, picture((500, 800), "8")),
        ("map.png", Role.PICTURE, picture((300, 120), "map")),
    ]
    works = [
        work("ferry", FERRY, files=files, title="Переправа", author="Ветров, А.", date="1910", subject="Реки"),
        work("snow", SNOW, title="Снег", author="Ёлкина, В.", date="1912", genre="стихотворение"),
        work("scene", SCENE, title="Сторож", author="Ветров, А.", date="1899"),
        work(
            "odd",
            f"<div><head>{escape(HOSTILE)}</head><p>капкан {escape(HOSTILE)}</p></div>",
            title=HOSTILE,
            author=HOSTILE,
        ),
        work("notes", NOTES, title="Комментарий"),
        work("names", NAMES, title="Именной указатель"),
        work("raw", "<p>Черновой набросок.</p>", stage=2, title="Набросок"),
        NewWork("planned"),
    ]
    project.bulk.add(almanac, works)
    project.bulk.add(novels, [work("road", novel(), title="Дорога", date="1919")])
    return project


def contents(folder: Path) -> dict[str, bytes | None]:
    """Every file's bytes, and every folder, by name."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None for path in folder.rglob("*")
    }


def differing(one: Path, other: Path) -> list[str]:
    first, second = contents(one), contents(other)
    return sorted(name for name in first.keys() | second.keys() if first.get(name, 0) != second.get(name, 0))


def seed_identifiers(patch):
    """Where the catalog and the search index are cut depends on the works' identifiers."""
    chance = Random(1)
    patch.setattr(nodes, "uuid", SimpleNamespace(uuid4=lambda: UUID(int=chance.getrandbits(128), version=4)))
