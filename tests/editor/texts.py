"""Small documents for the editor's tests. `|` is the caret, and `⟦…⟧` the selection."""

import random
import re

from hypothesis import strategies
from lxml import etree

from izvod.dtd.grammar import load_grammar
from izvod.dtd.markup import EDITION_DTD, skeleton
from izvod.dtd.text.edits import applied, is_continuation
from izvod.editor.document import EditorDocument

GRAMMAR = load_grammar()
EDITION = etree.DTD(str(EDITION_DTD))


def marked(text, newline="\n"):
    """The document without its markers, and the selection."""
    data = text.encode()
    markers = list(re.finditer("\\||⟦|⟧".encode(), data))
    start = markers[0].start() if markers else 0
    end = markers[1].start() - len(markers[0][0]) if len(markers) > 1 else start
    return EditorDocument(re.sub("\\||⟦|⟧".encode(), b"", data), newline), start, end


def work(body):
    return marked(skeleton("Опытъ", body))


def shown(document, change):
    """The text after a change, with its selection marked if it names one."""
    data = applied(document.data, change.edits)
    if change.selection:
        start, end = change.selection
        inside = "⟦".encode() + data[start:end] + "⟧".encode() if start < end else b"|"
        data = data[:start] + inside + data[end:]
    return data.decode()


def body_of(text):
    return text.partition("<body>\n")[2].rpartition("\n</body>")[0]


def after(body, edit):
    """The body after `edit(document, grammar, start, end)`."""
    document, start, end = work(body)
    return body_of(shown(document, edit(document, GRAMMAR, start, end)))


def parsed(data):
    return etree.fromstring(bytes(data), etree.XMLParser(collect_ids=False))


def faults(data, dtd=EDITION):
    """What libxml2, which shares no code with the editor, finds against the DTD."""
    return [] if dtd.validate(parsed(data)) else [entry.message for entry in dtd.error_log]


def boundaries(data):
    return [offset for offset in range(len(data) + 1) if not is_continuation(data, offset)]


_WORDS = (
    "рѣка",
    "и́",
    " ",
    " ",
    "a",
    "&amp;",
    "&#x463;",
    "&lt;",
    "]",
    "]]",
    " >",
    "𝔘",
    "<![CDATA[<x>]]>",
    "<!-- <p> -->",
)


def _phrase(chance, depth):
    parts = []
    for _ in range(chance.randint(0, 4)):
        kind = chance.randint(0, 11) if depth else 11
        inner = _phrase(chance, depth - 1) if kind < 5 else ""
        parts.append(
            [
                f'<hi rend="italic">{inner}</hi>',
                f"<seg n='a>b'>{inner}</seg>",
                f'<note n="1">{inner}</note>',
                f"<note><p>{inner}</p></note>",
                f"<choice><sic>{inner}</sic><corr>б</corr></choice>",
                chance.choice(['<pb n="3"/>', "<lb/>", '<anchor xml:id="ID"/>']),
            ][kind]
            if kind < 6
            else chance.choice(_WORDS)
        )
    return "".join(parts)


def _block(chance):
    one, two = _phrase(chance, 2), _phrase(chance, 1)
    return chance.choice(
        [
            f"<p>{one}</p>",
            f'<p xml:id="ID">{one}</p>\n<p>{two}</p>',
            f'<p\n  rend="center">{one}</p>\n<pb n="9"/>',
            f"<lg>\n<l>{one}</l>\n<l>{two}</l>\n</lg>",
            f"<sp><speaker>{chance.choice(_WORDS)}</speaker><p>{one}</p></sp>",
            f"<list><item>{one}</item></list>",
            f"<table><row><cell>{one}</cell><cell>{two}</cell></row></table>",
            "<p/>",
        ]
    )


def random_work(seed):
    """A valid work with every awkward thing in it that the tests could think of."""
    chance = random.Random(seed)
    blocks = ["\n".join(_block(chance) for _ in range(chance.randint(1, 3))) for _ in range(2)]
    body = chance.choice([blocks[0], "\n".join(f"<div>\n<head>Глава</head>\n{block}\n</div>" for block in blocks)])
    numbers = iter(range(1000))
    text = re.sub('"ID"', lambda _: f'"i{next(numbers)}"', skeleton("Опытъ", body))
    newline = chance.choice(["\n", "\n", "\r\n"])
    return text.replace("\n", newline).encode(), newline


@strategies.composite
def selections(draw):
    """A valid work and a range in it, which may cut tags and entities. Most lie in the body."""
    data, newline = random_work(draw(strategies.integers(0, 1 << 30)))
    chance = random.Random(draw(strategies.integers(0, 1 << 30)))
    places = [offset for offset in boundaries(data) if offset > data.index(b"<body>") or chance.random() < 0.05]
    first = chance.randrange(len(places))
    last = min(len(places) - 1, first + chance.choice([0, 0, 1, 5, 30, 100, 1000]))
    return EditorDocument(data, newline, chunk=64), places[first], places[last]
