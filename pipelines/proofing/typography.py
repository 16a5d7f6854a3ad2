"""Typographic clean-up of quotes, dashes and spaces, as changes to review. No letter or digit is ever touched."""

import re
from collections.abc import Iterator

from izvod.core.i18n import later, tr
from izvod.pipelines.proofing.pairs import opens
from izvod.pipelines.proofing.tokens import Proposal

_QUOTES, _DASHES, _SPACES = later("Quotes"), later("Dashes"), later("Spaces")
_RUSSIAN = "[\u0400-\u052f]"
_LETTER = r"[^\W\d_]"
# The first group is what is replaced. Of two changes that overlap, the earlier rule's is made.
_RULES = [
    (re.compile(pattern), new, why)
    for pattern, new, why in (
        (r"(?<![-–—])(-[–—]|[–—]-)(?![-–—])", "—", _DASHES),
        (r"(?<![^\s\0])(-{1,3}|–)(?=[ \u00a0])", "—", _DASHES),
        (r"(?<=[ \u00a0])(-{1,3}|–)(?![^\r\n\0])", "—", _DASHES),
        (rf"(?<=[,.!?…])(-)(?= {_LETTER})", "—", _DASHES),
        (rf"(?<={_LETTER})(-{{2,3}})(?={_LETTER})", "—", _DASHES),
        (r"(?<![\w.-])\d{1,4}(-)\d{1,4}(?![\w-])", "–", _DASHES),
        (rf"(?<={_LETTER})(')(?={_LETTER})", "’", _QUOTES),
        (r"(?<=[\w»)\]])( +)(?:[,)\]]|\.(?![\w.]| \.))", "", _SPACES),
        # French sets a space before these and inside its quotes, so only Russian words count.
        (rf"(?<={_RUSSIAN})( +)[;:!?»]", "", _SPACES),
        (rf"«( +)(?={_RUSSIAN})", "", _SPACES),
        (r"[(\[]( +)(?=\w)", "", _SPACES),
        (rf"{_LETTER}[,;:!?]()(?={_RUSSIAN})", " ", _SPACES),
        (r"[а-яѣі]{3}\.()(?=[А-ЯѢІѲ][а-яѣі])", " ", _SPACES),
        (r"(?<=[^\s\0]) ( +)(?=[^\s\0])", "", _SPACES),
    )
]
_RUSSIAN_QUOTES, _ENGLISH_QUOTES = [("«", "»"), ("„", "“")], [("“", "”"), ("‘", "’")]
_ANY_QUOTE = re.compile('["«»„“”\0]|\n[ \t]*(?=")')


def clean_up(text: str, russian: bool = True) -> list[Proposal]:
    """In the order of the text. Line breaks and indents are left as they are."""
    proposals = list(_quotes(text, _RUSSIAN_QUOTES if russian else _ENGLISH_QUOTES))
    taken: set[int] = set()
    for pattern, new, why in _RULES:
        for match in pattern.finditer(text):
            if taken.isdisjoint(range(*match.span(1))):
                taken.update(range(*match.span(1)))
                proposals.append(Proposal(*match.span(1), new, tr(why)))
    return sorted(proposals, key=lambda proposal: (proposal.start, proposal.end))


def _quotes(text: str, kinds: list[tuple[str, str]]) -> Iterator[Proposal]:
    """Only typewriter quotes are changed: the printer's own are a fact of the source."""
    closers: list[str] = []
    for match in _ANY_QUOTE.finditer(text):
        mark, place = match[0], match.start()
        if mark[0] in "\0\n":
            # A quote that opens a note or a line is an outer one, whatever was left open before.
            if mark == "\0" or opens(text, match.end()):
                closers.clear()
            continue
        if opens(text, place):
            new, closer = kinds[len(closers) % 2]
            closers.append({"«": "»", "„": "“", "“": "”"}.get(mark, closer))
        else:
            new = closers.pop() if closers else kinds[0][1]
        if mark == '"':
            yield Proposal(place, place + 1, new, tr(_QUOTES))
