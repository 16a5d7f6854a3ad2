"""Checks that any built site must pass."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

from lxml import etree, html

from izvod.dtd.parser import parse


def broken_links(site: Path) -> list[tuple[str, str]]:
    """Addresses whose file or anchor is missing, or that a page would load from outside."""
    pages = {path: html.fromstring(path.read_bytes()) for path in site.resolve().rglob("*.html")}
    ids = {path: Counter(page.xpath("//@id")) for path, page in pages.items()}
    broken = [(path.name, f"twice: {id}") for path, found in ids.items() for id, count in found.items() if count > 1]
    for path, page in pages.items():
        outward = set(page.xpath("//a/@href | //link[@rel='canonical']/@href"))
        for address in set(page.xpath("//@href | //@src | //@action")):
            parts = urlsplit(address)
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            if parts.scheme:
                whole = address in outward
            else:
                whole = target.is_file() and (not parts.fragment or unquote(parts.fragment) in ids[target])
            if not whole:
                broken.append((path.name, address))
    return broken


def missing_words(site: Path, address: str, source: bytes) -> Counter:
    """The words of a work's text and notes that its pages lack, found without the renderer's help."""
    text = parse(source).find("{*}text")
    if text is None:
        return Counter()
    for comment in text.xpath(".//*[local-name()='note'][@type='comment']"):
        comment.tag = "fw"
    etree.strip_elements(text, "{*}fw", "{*}index", "{*}formula", with_tail=False)
    first = site / address
    parts = [html.fromstring(path.read_bytes()) for path in first.parent.glob(f"{first.stem}*.html")]
    return _words(text) - sum((_words(page.find_class("text")[0]) for page in parts), Counter())


def _words(element) -> Counter:
    return Counter(word for text in element.xpath(".//text()") for word in re.findall(r"\w+", text))
