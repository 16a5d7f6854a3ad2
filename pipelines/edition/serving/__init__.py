"""A small web server for a built site: its files, permanent identifiers and OAI-PMH."""

from izvod.pipelines.edition.serving.server import SiteServer

__all__ = ["SiteServer"]
