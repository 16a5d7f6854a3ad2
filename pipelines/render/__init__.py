"""Markup to XHTML: the one renderer behind the preview, the site and EPUB."""

from izvod.pipelines.render.links import Link as Link
from izvod.pipelines.render.links import Links as Links
from izvod.pipelines.render.outline import Outline as Outline
from izvod.pipelines.render.pieces import Piece as Piece
from izvod.pipelines.render.pieces import join as join
from izvod.pipelines.render.pieces import render as render
from izvod.pipelines.render.style import font_faces as font_faces
from izvod.pipelines.render.style import font_files as font_files
from izvod.pipelines.render.style import stylesheet as stylesheet
from izvod.pipelines.render.writing import Options as Options
