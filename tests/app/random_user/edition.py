"""The small project and the loose files that the random user works on."""

import io

from PIL import Image

from izvod.dtd.markup import skeleton
from izvod.pipelines.ocr.record import record_name
from izvod.repository import Kind, Project, Role
from tests.catalogue_servers import binary_record
from tests.pipelines.proofing.records import record

COLLEAGUE, PASSWORD = "lugova", "her-secret"

RECORDS = [
    record("Утром паром отошёл от берсга,", "и дула замерла у пере", scan="1.png", doubtful={"дула"}),
    record("воза. Шуршавка у берсга", "тихая вода", scan="2.png", corrected={"вода": "вола"}),
    record("Вечером (ирѣ пришли от?", "соседи с фонарём", scan="3.png", doubtful={"соседи"}),
]
WORKS = {
    "scanned": """<pb n="7" facs="1.png"/>
<p>Утром паром отошёл от берсга, и дула замерла у пере<pb n="8" facs="2.png"/>воза.</p>
<p xml:id="s1">Шуршавка у <hi rend="italic">бер</hi>сга тихая вода<note n="1">Мелкая.</note></p>
<pb n="9" facs="3.png"/>
<p>Вечером (ирѣ пришли от? соседи с фонарём</p>""",
    "prose": """<div xml:id="d1"><head>Переправа</head>
<p xml:id="p1">Паромъ<note xml:id="n1" n="1">Плоское судно.</note> уже <hi rend="bold">ушёлъ</hi> - "давно".</p>
<p xml:id="p2">Мы ждали <choice><sic>до утро</sic><corr>до утра</corr></choice>, <pb n="2"/>12 мая 1901 года.*</p>
<p>* Сказано <persName>Луговымъ</persName> &amp; <ref target="#p1">выше</ref>, comme il faut.</p>
<div xml:id="d2"><head>Ночь</head>
<p>Первая строка<lb/>вторая <anchor xml:id="a1"/>строка</p>
<pb n="3"/>
<list><item>весло</item><item xml:id="i1">багоръ</item></list>
<table><row><cell>разъ</cell><cell>два</cell></row></table>
</div>
</div>
<div xml:id="d3"><head>Утро</head><p>См. <ref target="B/play#l1">пѣсню</ref>.</p></div>""",
    "play": """<div><head>Явленіе первое</head>
<castList><castItem><role xml:id="r1">Паромщикъ</role></castItem></castList>
<stage>Берегъ. Входитъ паромщикъ.</stage>
<sp xml:id="sp1"><speaker>Паромщикъ</speaker>
<lg xml:id="g1">
<l xml:id="l1">Рѣка <app><lem>темна</lem><rdg wit="#A">черна</rdg></app>, рѣка тиха,</l>
<pb n="5"/>
<l>И не видать огня<note n="1"><p>Въ рукописи иначе.</p></note>.</l>
</lg>
<lg><l>Плыви, ладья,</l><l xml:id="l4">Неси меня.</l></lg>
</sp>
<p cert="low">Гость. Далеко ли до села?</p>
<closer><dateline>Тверь, 1901</dateline><signed>Б. Луговъ</signed></closer>
</div>
<div><listWit><witness xml:id="A">Рукопись.</witness></listWit></div>""",
    "names": """<div type="register"><head>Имена</head><listPerson>
<person xml:id="lugov"><persName>Луговъ Борисъ</persName><birth>1870</birth><note>Паромщикъ.</note></person>
</listPerson></div>""",
    "invalid": """<p xml:id="x">Абзацъ <l>со строкой</l> и <unknown>чужимъ</unknown> словомъ.</p>
Голый текстъ <pb n="1" facs="nowhere.png"/>
<p xml:id="x" colour="red"><ref target="#gone">Ссылка</ref><note/> <!-- замѣтка --><![CDATA[а < б]]></p>
<head>Поздній заголовокъ</head>""",
    "broken": """<p xml:id="b1">Не закрытъ <hi>курсивъ</p>
<pb n="4"/><p>Знакъ & и < меньше<note>Сноска</p></note>
<p rend="open>Кавычка</p></div>""",
}
FILES = {
    "windows.xml": skeleton("Письмо", WORKS["prose"]).replace("\n", "\r\n").encode(),
    "cp1251.xml": skeleton("Записка", '<p xml:id="z">Жду у реки<note>Днём.</note>.</p>\n<pb n="2"/>\n<p>Ваш Б.</p>')
    .replace("UTF-8", "windows-1251")
    .encode("cp1251"),
    "other.xml": "<?xml version='1.0'?>\n<опись><вещь n='1'>Сундукъ</вещь><вещь/></опись>".encode(),
    "empty.xml": b"",
    "story.txt": "Глава I\n\nШли мы берегом.[1]\n\n[1] Левым.\n".encode(),
    "records.mrc": binary_record("100$aЛуговъ, Б.", "245$aПереправа", "260$aТверь$c1901"),
    "cards.csv": "path,title\nB/prose,Переправа\n".encode(),
}


def make_project(folder, database=""):
    project = Project.create(folder, title="Опытное издание", database=database)
    book = project.tree.ensure_book("B")
    for name, body in WORKS.items():
        work = project.tree.create(book, Kind.WORK, name)
        project.texts.save(work, skeleton(name, body).encode())
    project.tree.create(book, Kind.WORK, "unwritten")
    for page in RECORDS:
        project.files.attach("B/scanned", page.scan, Role.SCAN, _picture(page.width, page.height))
        project.files.attach("B/scanned", record_name(page.scan), Role.RECOGNITION, page.to_json())
    return project


def make_files(folder):
    folder.mkdir()
    for name, data in (FILES | {"scan.png": _picture(60, 90)}).items():
        (folder / name).write_bytes(data)


def _picture(width, height):
    picture = io.BytesIO()
    Image.new("L", (width, height), 240).save(picture, "PNG", compress_level=1)
    return picture.getvalue()
