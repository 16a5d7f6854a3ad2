"""Reading a DTD's declarations. Expat does it, because lxml drops prefixes, comments and their order."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.parsers import expat

from izvod.core.i18n import tr
from izvod.dtd.content_model import ContentModel, Particle
from izvod.dtd.encoding import as_utf8
from izvod.dtd.error_messages import BAD_DECLARATION
from izvod.dtd.errors import XmlError
from izvod.dtd.sources import SourceLoader, base_address

_DEEPEST_MODULE = 40
_MOST_MODULES = 2000


@dataclass(frozen=True, slots=True)
class AttributeDeclaration:
    """One attribute of one element. `values` lists the choices, where the DTD gives any."""

    name: str
    type: str
    values: tuple[str, ...] = ()
    default: str | None = None
    required: bool = False
    fixed: bool = False


@dataclass
class Declarations:
    elements: dict[str, ContentModel] = field(default_factory=dict)
    attributes: dict[str, dict[str, AttributeDeclaration]] = field(default_factory=dict)
    entities: dict[str, str] = field(default_factory=dict)
    """General entities with their text; "" for those kept in files."""
    help: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """By `element`, `element@attribute` or `@attribute`: the English text, then any Russian one."""


class DeclarationReader:
    """Collects the declarations of a DOCTYPE, of DTD files, or of both; the first of each name counts."""

    def __init__(self, loader: SourceLoader) -> None:
        self.found = Declarations()
        self._loader = loader
        self._comment = ""
        self._depth = 0

    def read_doctype(self, doctype: bytes, replacement: Path | None = None) -> None:
        """Read a `<!DOCTYPE …>`, with `replacement` standing in for the outside DTD that it names."""
        parser = expat.ParserCreate("utf-8")
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.SetBase(base_address(self._loader.sources))
        parser.ElementDeclHandler = self._element
        parser.AttlistDeclHandler = self._attribute
        parser.EntityDeclHandler = self._entity
        parser.CommentHandler = self._remark
        named: list[str | None] = []
        parser.StartDoctypeDeclHandler = lambda root, system, public, has_subset: named.append(system)

        def include(context: str | None, base: str | None, system: str | None, public: str | None) -> int:
            if replacement and system in named:
                return self._include(parser, *self._loader.read(replacement))
            return self._include(parser, *self._loader.load(system or "", public or "", base or ""))

        parser.ExternalEntityRefHandler = include
        self._parse(parser, doctype, "", is_whole=False)
        for name, model in self.found.elements.items():
            if model.kind == "any":
                everything = tuple(Particle(name) for name in self.found.elements)
                self.found.elements[name] = ContentModel("any", Particle(parts=everything, is_choice=True))

    def _include(self, parent: Any, address: str, data: bytes) -> int:
        file = unquote(address).removeprefix("file://")
        if self._depth >= _DEEPEST_MODULE or len(self._loader.files) > _MOST_MODULES:
            raise XmlError(tr("The DTD includes too many modules. Check that none includes itself."), file)
        parser = parent.ExternalEntityParserCreate(None, "utf-8")
        parser.SetBase(address)
        parser.ExternalEntityRefHandler = lambda context, base, system, public: self._include(
            parser, *self._loader.load(system or "", public or "", base or "")
        )
        self._depth += 1
        self._parse(parser, as_utf8(data, file), file, is_whole=True)
        self._depth -= 1
        return 1

    def _parse(self, parser: Any, data: bytes, file: str, is_whole: bool) -> None:
        cause = tr(BAD_DECLARATION)
        try:
            parser.Parse(data, is_whole)
        except expat.ExpatError as error:
            raise XmlError(cause, file, error.lineno, error.offset + 1) from error
        except RecursionError as error:
            raise XmlError(cause, file) from error

    def _remark(self, comment: str) -> None:
        words = " ".join(comment.split())
        if words.startswith("help ") and "|" in words:
            subject, *texts = (part.strip() for part in words.removeprefix("help ").split("|"))
            self.found.help.setdefault(subject, tuple(texts))
            return
        # Rules of dashes and banners of equals signs decorate many DTDs.
        words = " ".join(word for word in words.split() if len(word) < 4 or word.strip("=-*.#_~+"))
        # Of several comments in a row (a title, a description, a web address), the wordiest says most.
        self._comment = max(self._comment, words.removeprefix("doc:").strip(), key=lambda text: len(text.split()))

    def _element(self, name: str, model: Any) -> None:
        kinds = expat.model
        if model[0] == kinds.XML_CTYPE_EMPTY:
            content = ContentModel("empty", Particle())
        elif model[0] == kinds.XML_CTYPE_ANY:
            content = ContentModel("any", Particle())
        else:
            content = ContentModel("mixed" if model[0] == kinds.XML_CTYPE_MIXED else "elements", _particle(model))
        self.found.elements.setdefault(name, content)
        if self._comment:
            self.found.help.setdefault(f"{name} comment", (self._comment,))
        self._comment = ""

    def _attribute(self, element: str, name: str, kind: str, default: str | None, insisted: int) -> None:
        kind, bracket, choices = kind.partition("(")
        attribute = AttributeDeclaration(
            name,
            kind or "ENUMERATION",
            values=tuple(choices.rstrip(")").split("|")) if bracket else (),
            default=default,
            required=bool(insisted) and default is None,
            fixed=bool(insisted) and default is not None,
        )
        self.found.attributes.setdefault(element, {}).setdefault(name, attribute)
        self._comment = ""

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        if not is_parameter:
            self.found.entities.setdefault(name, value or "")
        # A switch or a model of the element often stands between it and its comment; other entities end the comment.
        if not is_parameter or not (value in ("INCLUDE", "IGNORE") or name.endswith(("model", "elements", "content"))):
            self._comment = ""


def _particle(model: Any) -> Particle:
    kind, quantity, name, parts = model
    kinds = expat.model
    return Particle(
        name or "",
        tuple(map(_particle, parts)),
        is_choice=kind in (kinds.XML_CTYPE_CHOICE, kinds.XML_CTYPE_MIXED),
        optional=quantity in (kinds.XML_CQUANT_OPT, kinds.XML_CQUANT_REP),
        repeats=quantity in (kinds.XML_CQUANT_REP, kinds.XML_CQUANT_PLUS),
    )
