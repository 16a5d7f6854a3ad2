"""The reader's site: static files that work from a folder or from any host."""

from izvod.core.i18n import later
from izvod.pipelines.edition.site.assembling import amend_site, write_site
from izvod.pipelines.edition.writers import Writer

WRITER = Writer(later("Site"), write_site, start="index.html", amend=amend_site)
