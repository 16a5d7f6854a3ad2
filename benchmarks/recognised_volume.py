"""An invented journal as FineReader writes it: a section and a header for each page, and every printed line kept."""

import random
import zipfile
from pathlib import Path

_SCHEMAS = "http://schemas.openxmlformats.org"
_KINDS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_NAMESPACES = f'xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{_KINDS}"'
_TYPES = (
    f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    '<Default Extension="xml" ContentType="application/xml"/></Types>'
)
_STYLES = '<w:style w:styleId="b"><w:name w:val="Body text (2)"/></w:style>'
_HEADER = '<w:p><w:fldSimple w:instr="PAGE"/><w:r><w:tab/><w:t>Словесность.</w:t></w:r></w:p>'
_CLUTTER = '<w:lang w:val="ru-RU"/><w:w w:val="100"/><w:spacing w:val="0"/><w:color w:val="000000"/>'
_LINE_LENGTH = 60


def write_volume(path: Path, pages: int, words: list[str]) -> Path:
    chance = random.Random(1)
    body = "".join(
        "".join(_paragraph(chance, words) for _ in range(8))
        + f'<w:p><w:pPr><w:sectPr><w:headerReference w:type="default" r:id="header{page}"/>'
        f'<w:pgNumType w:start="{page % 200 + 1}"/></w:sectPr></w:pPr></w:p>'
        for page in range(pages)
    )
    headers = [("header", f"header{page}") for page in range(pages)]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", _TYPES)
        archive.writestr("_rels/.rels", _relationships([("officeDocument", "document")]))
        archive.writestr("_rels/document.xml.rels", _relationships([("styles", "styles"), *headers]))
        archive.writestr("document.xml", f"<w:document {_NAMESPACES}><w:body>{body}</w:body></w:document>")
        archive.writestr("styles.xml", f"<w:styles {_NAMESPACES}>{_STYLES}</w:styles>")
        for _, name in headers:
            archive.writestr(f"{name}.xml", f"<w:hdr {_NAMESPACES}>{_HEADER}</w:hdr>")
    return path


def _paragraph(chance: random.Random, words: list[str]) -> str:
    text = " ".join(chance.choices(words, k=chance.randint(10, 100))).capitalize() + "."
    runs = []
    for start in range(0, len(text), _LINE_LENGTH):
        line, following = text[start : start + _LINE_LENGTH], text[start + _LINE_LENGTH :][:1]
        hyphen = "-" if line[-1].isalpha() and following.isalpha() else ""
        bold = "<w:b/>" if chance.random() < 0.2 else ""
        runs.append(f"<w:r><w:rPr>{bold}{_CLUTTER}</w:rPr><w:t>{line}{hyphen}</w:t>{following and '<w:br/>'}</w:r>")
    return f'<w:p><w:pPr><w:pStyle w:val="b"/><w:jc w:val="both"/></w:pPr>{"".join(runs)}</w:p>'


def _relationships(targets: list[tuple[str, str]]) -> str:
    rows = "".join(f'<Relationship Id="{name}" Type="{_KINDS}/{kind}" Target="{name}.xml"/>' for kind, name in targets)
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{rows}</Relationships>'
