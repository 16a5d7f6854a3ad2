"""An EPUB's creators, and what EPUB Accessibility 1.1 asks it to say of itself."""

from collections.abc import Iterator, Sequence

from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.packages.common import tagged

_MOST_AUTHORS = 30


def creators(edition: Edition, named: EditionEntry) -> Iterator[str]:
    """The people on the card of what the title page names. A collection with no author has those of its works."""
    card = named.card
    authors = card.values("author") or dict.fromkeys(
        name for work in edition.works if work.sha256 for name in work.card.values("author")
    )
    people = [(name, "aut") for name in authors][:_MOST_AUTHORS]
    people += [(name, role) for field, role in (("compiler", "com"), ("editor", "edt")) for name in card.values(field)]
    if not people and edition.settings.publisher:
        people = [(edition.settings.publisher, "pbl")]
    for number, (name, role) in enumerate(people):
        yield tagged("dc:creator", name, f' id="creator{number}"')
        yield tagged("meta", role, f' refines="#creator{number}" property="role" scheme="marc:relators"')


def accessibility(pictures: Sequence[str], has_pages: bool, has_formulas: bool) -> Iterator[str]:
    """No description of a picture is claimed, since a caption is none. Only a GIF can move, and so flash."""
    modes = ["textual", "visual"] if pictures else ["textual"]
    features = ["tableOfContents", "structuralNavigation", "readingOrder", "displayTransformability"]
    features += ["pageNavigation", "pageBreakMarkers"] * has_pages + ["MathML"] * has_formulas
    properties = {
        "accessMode": modes,
        "accessModeSufficient": [",".join(modes)],
        "accessibilityFeature": features,
        "accessibilityHazard": ["unknown" if any(name.endswith(".gif") for name in pictures) else "none"],
    }
    for name, values in properties.items():
        yield from (tagged("meta", value, f' property="schema:{name}"') for value in values)
