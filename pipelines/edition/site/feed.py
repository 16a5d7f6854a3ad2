"""The site's Atom feed: an entry for each release that added, changed or removed something."""

import uuid

from izvod.dtd.markup import XML_DECLARATION
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import utc_stamp
from izvod.pipelines.edition.model.news import ReleaseNews
from izvod.pipelines.edition.packages.common import tagged, xml_text
from izvod.pipelines.edition.site.phrases import words_in

FEED = "feed.xml"


def atom_feed(edition: Edition) -> str:
    settings, base = edition.settings, xml_text(edition.settings.base_url)
    identity = uuid.uuid5(uuid.NAMESPACE_URL, f"{edition.uid} feed {vars(edition.selection)}")
    lines = [
        f'{XML_DECLARATION}<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="{settings.language}">',
        tagged("id", identity.urn),
        f"<title>{xml_text(edition.title)}</title>",
        tagged("updated", max([utc_stamp(edition.modified), *(news.date for news in edition.news)])),
        f"<author><name>{xml_text(settings.publisher or edition.title)}</name></author>",
        tagged("rights", settings.rights),
        f'<link rel="self" href="{base}{FEED}"/><link rel="alternate" href="{base}index.html"/>',
        *(_entry(edition, news, identity) for news in reversed(edition.news)),
        "</feed>\n",
    ]
    return "\n".join(filter(None, lines))


def _entry(edition: Edition, news: ReleaseNews, feed: uuid.UUID) -> str:
    words, base = words_in(edition.settings.language), xml_text(edition.settings.base_url)

    def item(uid: str, title: str) -> str:
        # Whatever has left the edition since may have no page.
        if not (entry := edition.with_uid(uid)) or entry.number >= len(edition.entries):
            return f"<li>{xml_text(title)}</li>"
        return f'<li><a href="{base}{entry.address}">{xml_text(title)}</a></li>'

    counted = {kind: words[kind].format(count=count) for kind, count in news.counts.items()}
    lists = "".join(
        f"{tagged('h2', counted[kind])}<ul>{''.join(item(*one) for one in titles)}"
        f"{'<li>…</li>' * (len(titles) < news.counts[kind])}</ul>\n"
        for kind, titles in news.titles.items()
    )
    title = ". ".join([words["release"].format(number=news.number), *counted.values()])
    identity = uuid.uuid5(feed, f"{news.number} {news.digest}")
    return (
        f"<entry>{tagged('id', identity.urn)}{tagged('title', title)}"
        f'{tagged("updated", news.date)}<link rel="alternate" href="{base}index.html"/>\n'
        f'<content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">{lists}</div></content></entry>'
    )
