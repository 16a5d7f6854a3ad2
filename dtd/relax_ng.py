"""RELAX NG schemas: finding the one that a document names, and compiling it without the network."""

import re
import threading
from pathlib import Path
from urllib.parse import quote, urljoin

from lxml import etree

from izvod.core.errors import InputError
from izvod.core.files import read_input
from izvod.core.i18n import tr
from izvod.core.system import file_of_address, is_on_other_share
from izvod.dtd.catalogs import look_up
from izvod.dtd.parser import Element, parse
from izvod.dtd.sources import LARGEST_SOURCE, Sources, Stamps, base_address, is_current, stamp

_RNG = "{http://relaxng.org/ns/structure/1.0}"
_MOST_MODULES = 500
_compiled: dict[Path, tuple[Stamps, etree.RelaxNG]] = {}
LOCK = threading.Lock()
"""A compiled schema has one log of errors, and takes too long to make for each thread to have its own."""


def named_schema(root: Element) -> str:
    """The address of the RELAX NG schema in the document's `xml-model` instruction, or ""."""
    for instruction in root.xpath("/processing-instruction('xml-model')"):
        address = instruction.get("href") or ""
        if "relaxng" in (instruction.get("schematypens") or "relaxng") and re.search(r"\.rn[gc]$", address):
            return str(address)
    return ""


def locate(address: str, sources: Sources, base: str = "") -> Path | None:
    """By a catalog, by its path, or under the same name in the document's folder.

    Editions often keep their schema outside the folder of their texts, so any `.rng` file on this computer will do.
    """
    folders = [sources.folder] if sources.folder else []
    try:
        named = file_of_address(urljoin(base or base_address(sources), quote(address.replace("\\", "/"), safe="/:%")))
        places = [look_up(sources.catalogs, "", address), named, *(one / address.rpartition("/")[2] for one in folders)]
        usable = (one for one in places if one and one.suffix == ".rng")
        known = [*folders, *filter(None, [file_of_address(base)])]
        return next((one for one in usable if not is_on_other_share(one, known) and one.is_file()), None)
    except (OSError, ValueError):
        return None


def compile_schema(file: Path, sources: Sources) -> etree.RelaxNG:
    """`InputError` if it cannot be used. Hold `LOCK` while using it."""
    if file not in _compiled or not is_current(_compiled[file][0]):
        files: list[Path] = []
        whole = _with_modules(file, sources, files)
        try:
            _compiled[file] = stamp(files), etree.RelaxNG(whole)
        except etree.RelaxNGError as error:
            raise InputError(
                tr("{file} is a faulty RELAX NG schema ({cause}). Fix it or name another.", file=file, cause=error)
            ) from error
    return _compiled[file][1]


def _with_modules(file: Path, sources: Sources, files: list[Path]) -> Element:
    """The schema with all that it includes put in place, so that libxml2 opens nothing itself."""
    files.append(file)
    if len(files) > _MOST_MODULES:
        raise InputError(tr("{file} includes too many modules. Check that none includes itself.", file=files[0]))
    root = None if file.suffix == ".rnc" else parse(read_input(file, LARGEST_SOURCE), name=str(file))
    if root is None or not str(root.tag).startswith(_RNG):
        raise InputError(tr("{file} is not a RELAX NG schema in XML syntax. Choose an .rng file.", file=file))
    for reference in list(root.iter(f"{_RNG}include", f"{_RNG}externalRef")):
        address = reference.attrib.pop("href", "")
        if not (module := locate(address, sources, file.absolute().as_uri())):
            raise InputError(
                tr(
                    "{file} includes “{address}”, which is not on this computer. Put it beside the schema.",
                    file=file,
                    address=address,
                )
            )
        included = _with_modules(module, sources, files)
        if reference.tag == f"{_RNG}include":
            replaced = {(one.tag, one.get("name")) for one in _definitions(reference)}
            for definition in _definitions(included):
                if (definition.tag, definition.get("name")) in replaced:
                    definition.clear()
                    definition.tag = f"{_RNG}div"
            reference.tag = included.tag = f"{_RNG}div"
        else:
            reference.tag = f"{_RNG}group"
        reference.insert(0, included)
    return root


def _definitions(holder: Element) -> list[Element]:
    inner = (one for part in holder.iterchildren(f"{_RNG}div") for one in _definitions(part))
    return [*holder.iterchildren(f"{_RNG}define", f"{_RNG}start"), *inner]
