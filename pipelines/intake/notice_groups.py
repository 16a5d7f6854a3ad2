"""An import's notices as a person reads them: grouped, losses first, and each message once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from izvod.core.i18n import later, tr, tr_plural
from izvod.core.phrasing import listing
from izvod.pipelines.formatted import Notice

_LOST, _OMITTED, _DOUBTFUL, _CHANGED = _TITLES = (
    later("Text that is missing"),
    later("Other things left out"),
    later("To be checked"),
    later("Changed on the way in"),
)
_CODES = {
    _LOST: "text-lost page-failed hidden-text note unreadable-character damaged",
    _OMITTED: "object picture picture-missing link-lost control-character note-rule left-out file-skipped "
    "tei-attribute tei-link tei-header",
    _CHANGED: "converted wrapped tracked-change ruby tei-mapped tei-kept tei-element tei-moved tei-spaces",
}
_TITLE_OF = {code: title for title, codes in _CODES.items() for code in codes.split()}
_MOST_PLACES = 3


@dataclass(frozen=True)
class NoticeGroup:
    title: str
    lines: list[str]


def group_notices(notices: Iterable[Notice]) -> list[NoticeGroup]:
    """A notice of a kind that is not listed here is one to be checked."""
    places: dict[str, dict[str, list[str]]] = {title: defaultdict(list) for title in _TITLES}
    for notice in sorted(notices, key=lambda notice: notice.code != "text-lost"):
        places[_TITLE_OF.get(notice.code, _DOUBTFUL)][notice.message].append(notice.place)
    return [
        NoticeGroup(tr(title), [_line(*told) for told in messages.items()])
        for title, messages in places.items()
        if messages
    ]


def _line(message: str, places: list[str]) -> str:
    if len(places) == 1:
        return str(Notice("", message, places[0]))
    named = listing(dict.fromkeys(filter(None, places)), _MOST_PLACES)
    times = tr_plural("In {count} place.", "In {count} places.", count=len(places))
    return f"{message} {times} {named}".rstrip()
