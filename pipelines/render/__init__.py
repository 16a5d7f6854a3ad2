"""Markup to XHTML: the one renderer behind the preview, the site and EPUB."""

from izvod.pipelines.render.links import Link, Links
from izvod.pipelines.render.outline import Outline
from izvod.pipelines.render.pieces import Piece, join, render
from izvod.pipelines.render.style import font_faces, font_files, stylesheet
from izvod.pipelines.render.writing import Options

__all__ = ["Link", "Links", "Options", "Outline", "Piece", "font_faces", "font_files", "join", "render", "stylesheet"]
