"""The parts of a DOCX file around its text: the package, the styles and the properties."""

import io
import zipfile
from dataclasses import dataclass, field
from functools import lru_cache

from izvod.dtd.markup import escape, escape_attribute
from izvod.pipelines.formatted.model import PLAIN, Document, Layout, Look
from izvod.pipelines.word.styles import FONT, SIZE, ParagraphStyle

SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONSHIPS = f"{SCHEMAS}/officeDocument/2006/relationships"
_NAMESPACES = f'xmlns:w="{SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{_RELATIONSHIPS}"'
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# In the order that the schema demands.
_SWITCHES = {"bold": "b", "italic": "i", "caps": "caps", "small_caps": "smallCaps", "strike": "strike"}


@dataclass
class Part:
    """`word/NAME.xml`, whose root element has the same name."""

    name: str
    content: list[str] = field(default_factory=list)
    relationships: list[tuple[str, str]] = field(default_factory=list)

    def relate(self, kind: str, target: str) -> str:
        self.relationships.append((f"{_RELATIONSHIPS}/{kind}", target))
        return f"rId{len(self.relationships)}"


def paragraph_properties(layout: Layout, inherited: Layout) -> str:
    def twips(**lengths: float) -> str:
        return "".join(f' w:{name}="{round(20 * length)}"' for name, length in lengths.items())

    first = {"hanging": -layout.first_indent} if layout.first_indent < 0 else {"firstLine": layout.first_indent}
    parts = {
        f"<w:spacing{twips(before=layout.space_before, after=layout.space_after)}/>": ("space_before", "space_after"),
        f"<w:ind{twips(left=layout.left_indent, right=layout.right_indent, **first)}/>": (
            "left_indent",
            "right_indent",
            "first_indent",
        ),
        f'<w:jc w:val="{layout.align.replace("justify", "both")}"/>': ("align",),
        f'<w:outlineLvl w:val="{(min(layout.heading_level, 9) - 1) % 10}"/>': ("heading_level",),
    }
    return "".join(
        xml for xml, names in parts.items() if any(getattr(layout, n) != getattr(inherited, n) for n in names)
    )


@lru_cache(maxsize=4096)
def run_properties(look: Look, inherited: Look = PLAIN, colour: str = "") -> str:
    parts = [
        f'<w:{tag} w:val="{int(getattr(look, name))}"/>'
        for name, tag in _SWITCHES.items()
        if getattr(look, name) != getattr(inherited, name)
    ]
    settings = {
        "color": colour,
        "spacing": "40" * look.spaced,
        "sz": str(round(2 * look.size) or ""),
        "u": "single" * look.underline,
        "vertAlign": {"sup": "superscript", "sub": "subscript"}.get(look.script, ""),
        "lang": escape_attribute(look.language),
    }
    return "".join([*parts, *(f'<w:{tag} w:val="{setting}"/>' for tag, setting in settings.items() if setting)])


def styles_part(of_paragraphs: dict[str, ParagraphStyle], of_characters: dict[str, str], language: str) -> Part:
    """Paragraph styles have the ids P0, P1, … and character styles C0, C1, …, in the order given."""
    fonts = f'<w:rFonts w:ascii="{FONT}" w:hAnsi="{FONT}" w:cs="{FONT}"/>'
    defaults = run_properties(Look(size=SIZE, language=language))
    content = [
        f"<w:docDefaults><w:rPrDefault><w:rPr>{fonts}{defaults}</w:rPr></w:rPrDefault></w:docDefaults>",
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/></w:style>',
        '<w:style w:type="character" w:styleId="FootnoteReference"><w:name w:val="footnote reference"/>'
        '<w:rPr><w:vertAlign w:val="superscript"/></w:rPr></w:style>',
    ]
    prose = list(of_paragraphs).index("Prose")
    for number, (name, style) in enumerate(of_paragraphs.items()):
        content.append(
            f'<w:style w:type="paragraph" w:styleId="P{number}"><w:name w:val="{escape_attribute(name)}"/>'
            f'<w:basedOn w:val="Normal"/><w:next w:val="P{prose if style.keeps_with_next else number}"/><w:qFormat/>'
            f"<w:pPr>{'<w:keepNext/>' * style.keeps_with_next}{paragraph_properties(style.layout, Layout())}</w:pPr>"
            f"<w:rPr>{run_properties(style.look, PLAIN, style.colour)}</w:rPr></w:style>"
        )
    content += [
        f'<w:style w:type="character" w:styleId="C{number}"><w:name w:val="{escape_attribute(name)}"/>'
        f"<w:rPr>{run_properties(PLAIN, PLAIN, colour)}</w:rPr></w:style>"
        for number, (name, colour) in enumerate(of_characters.items())
    ]
    return Part("styles", content)


def packed(document: Document, main: Part, others: list[Part], media: dict[str, bytes]) -> bytes:
    for part in others:
        main.relate(part.name, f"{part.name}.xml")
    word = "application/vnd.openxmlformats-officedocument.wordprocessingml"
    package = "application/vnd.openxmlformats-package"
    kinds = {"rels": f"{package}.relationships+xml", "xml": "application/xml", "png": "image/png", "jpeg": "image/jpeg"}
    types = {"word/document": f"{word}.document.main", "docProps/core": f"{package}.core-properties"}
    types |= {f"word/{part.name}": f"{word}.{part.name}" for part in others}
    files = {
        "[Content_Types].xml": f'<Types xmlns="{SCHEMAS}/package/2006/content-types">'
        + "".join(f'<Default Extension="{suffix}" ContentType="{kind}"/>' for suffix, kind in kinds.items())
        + "".join(f'<Override PartName="/{name}.xml" ContentType="{kind}+xml"/>' for name, kind in types.items())
        + "</Types>",
        "_rels/.rels": _relationships(
            [
                (f"{_RELATIONSHIPS}/officeDocument", "word/document.xml"),
                (f"{SCHEMAS}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"),
            ]
        ),
        "docProps/core.xml": f'<cp:coreProperties xmlns:cp="{SCHEMAS}/package/2006/metadata/core-properties" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{escape(document.title)}</dc:title>'
        f"<dc:creator>{escape(document.author)}</dc:creator><cp:keywords>{escape(document.keywords)}</cp:keywords>"
        "</cp:coreProperties>",
    }
    for part in [main, *others]:
        files[f"word/{part.name}.xml"] = f"<w:{part.name} {_NAMESPACES}>{''.join(part.content)}</w:{part.name}>"
        if part.relationships:
            files[f"word/_rels/{part.name}.xml.rels"] = _relationships(part.relationships)
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name, xml in files.items():
            archive.writestr(zipfile.ZipInfo(name), _DECLARATION + xml, zipfile.ZIP_DEFLATED)
        for name, data in media.items():
            archive.writestr(zipfile.ZipInfo(f"word/{name}"), data)
    return result.getvalue()


def _relationships(relationships: list[tuple[str, str]]) -> str:
    rows = (
        f'<Relationship Id="rId{number}" Type="{kind}" Target="{escape_attribute(target)}"'
        + (' TargetMode="External"/>' if kind.endswith("/hyperlink") else "/>")
        for number, (kind, target) in enumerate(relationships, 1)
    )
    return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{"".join(rows)}</Relationships>'
