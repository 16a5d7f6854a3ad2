"""Small files for the readers, and short views of what they give."""

import io
import zipfile

from PIL import Image

from izvod.pipelines.formatted import Note, Run, Table, paragraphs

SCHEMAS = "http://schemas.openxmlformats.org"
RELATIONSHIPS = f"{SCHEMAS}/officeDocument/2006/relationships"
NAMESPACES = (
    f'xmlns:w="{SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{RELATIONSHIPS}" '
    f'xmlns:m="{SCHEMAS}/officeDocument/2006/math" xmlns:x="urn:other"'
)


def picture(kind="PNG"):
    Image.new("RGB", (8, 6), "red").save(data := io.BytesIO(), kind)
    return data.getvalue()


def escaped(text, encoding="cp1251"):
    return "".join(chr(byte) if byte < 128 else f"\\'{byte:02x}" for byte in text.encode(encoding))


def docx_file(body, files=(), **parts):
    """Each part is related to the main one under its name, which is also its kind and its relationship's id."""

    def relationships(targets):
        rows = (f'<Relationship Id="{kind}" Type="{RELATIONSHIPS}/{kind}" Target="{to}"/>' for kind, to in targets)
        return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{"".join(rows)}</Relationships>'

    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", relationships([("officeDocument", "/text/main.xml")]))
        archive.writestr("text/main.xml", f"<w:document {NAMESPACES}><w:body>{body}</w:body></w:document>")
        archive.writestr("text/_rels/main.xml.rels", relationships((name, name) for name in [*parts, *files]))
        for name, content in parts.items():
            archive.writestr(f"text/{name}", f"<w:{name} {NAMESPACES}>{content}</w:{name}>")
        for name in files:
            archive.writestr(f"text/{name}", files[name])
    return data.getvalue()


def texts(blocks):
    return [one.text for one in paragraphs(blocks)]


def inlines(document, kind=Run):
    return [one for paragraph in paragraphs(document.blocks) for one in paragraph.inlines if isinstance(one, kind)]


def marked(document, field):
    """The text that has this part of a look, with its value."""
    return {run.text: getattr(run.look, field) for run in inlines(document) if getattr(run.look, field)}


def notes(document):
    return [(note.kind, note.mark, texts(note.blocks)) for note in inlines(document, Note)]


def cells(document):
    table = next(block for block in document.blocks if isinstance(block, Table))
    return [[(" ".join(texts(cell.blocks)), cell.rows, cell.columns) for cell in row] for row in table.rows]


def codes(document):
    return [notice.code for notice in document.notices]
