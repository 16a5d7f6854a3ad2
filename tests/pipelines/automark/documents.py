"""Small formatted documents, and reading the markup made from them. All the texts are invented."""

from dataclasses import fields
from functools import cache

from lxml import etree
from PIL import Image, ImageDraw, ImageFont

from izvod.dtd.markup import EDITION_DTD
from izvod.pipelines.automark.marker import mark
from izvod.pipelines.formatted import Document, Layout, Look, Paragraph, Run

PROSE = (
    "Паром отошёл от берега на рассвете, когда туман ещё лежал над водой, и никто из ехавших не сказал ни слова "
    "до самой середины реки."
)
STANZA = ["Над тихой заводью туман,", "Паром качается у свай,", "И спит усталый капитан,", "И снится капитану май."]
OTHER_STANZA = [
    "А утром выйдет на крыльцо,",
    "Посмотрит молча на восток,",
    "Умоет холодом лицо",
    "И даст отчаянный гудок.",
]
_LAYOUT = {field.name for field in fields(Layout)}


def run(text, **look):
    return Run(text, Look(**look))


def para(*parts, **setting):
    """A paragraph; each keyword goes to its layout or to the look of its plain strings."""
    layout = Layout(**{name: value for name, value in setting.items() if name in _LAYOUT})
    look = Look(**{name: value for name, value in setting.items() if name not in _LAYOUT})
    return Paragraph([Run(part, look) if isinstance(part, str) else part for part in parts], layout)


def prose(*parts, **setting):
    return para(*(parts or [PROSE]), **{"first_indent": 18, "size": 12, **setting})


def heading(text, level=1):
    return para(text, style=f"heading {level}", heading_level=level)


def page_image(path, words):
    image = Image.new("L", (1000, 300), 255)
    ImageDraw.Draw(image).text((60, 120), words, font=ImageFont.load_default(44))
    image.save(path)
    return path


@cache
def edition_dtd():
    return etree.DTD(str(EDITION_DTD))


def checked(markup):
    """The markup's `text` element without its namespace, once the markup has proved valid."""
    data = markup if isinstance(markup, bytes) else markup.encode()
    assert edition_dtd().validate(etree.fromstring(data)), f"{edition_dtd().error_log}\n{data.decode()}"
    return etree.fromstring(data.replace(b' xmlns="http://www.tei-c.org/ns/1.0"', b"")).find("text")


def marked(*blocks, rules=None):
    return checked(mark(Document(list(blocks)), rules).markup)


def texts(element, path):
    return [
        found if isinstance(found, str) else " ".join("".join(found.itertext()).split())
        for found in element.xpath(path)
    ]


def outline(element):
    """Each division's heading, indented by its depth."""
    return [
        " " * (len(head.xpath("ancestor::div")) - 1) + texts(head, ".")[0] for head in element.xpath("//div/head[1]")
    ]


def source(element, path):
    return etree.tostring(element.xpath(path)[0], encoding="unicode", with_tail=False)
