"""Reads the pictures, text boxes, embedded objects and formulas of a DOCX paragraph."""

import re
from collections.abc import Iterator

from izvod.core.i18n import tr
from izvod.pipelines.formatted.model import PLAIN, Formula
from izvod.pipelines.readers.builder import StoryBuilder
from izvod.pipelines.readers.docx.package import Element, M, PackagePart, R, W, integer, local_name
from izvod.pipelines.readers.docx.styles import points
from izvod.pipelines.readers.office.formulas import MathNode, to_tex
from izvod.pipelines.readers.pictures import add_picture

_UNITS_IN_POINT = 12700


def chosen_alternative(alternatives: Element) -> Element | None:
    """Of content written twice, the new form if it is one that we read, or else the one for older programs."""
    readable = (one for one in alternatives if one.get("Requires", "wps") in ("wps", "wpg", "wpc", "w14"))
    return next(readable, None)


def read_drawing(drawing: Element, story: StoryBuilder, part: PackagePart) -> list[Element]:
    """Add the drawing's pictures to `story`, tell of what is lost, and give back its text boxes."""
    boxes, description, found, is_rule = [], "", False, False
    for element in _outside_boxes(drawing):
        name = local_name(element)
        description = element.get("descr") or element.get("alt") or description
        is_rule = is_rule or element.get("{urn:schemas-microsoft-com:office:office}hr") == "t"
        if name == "txbxContent":
            boxes.append(element)
        elif name in ("blip", "imagedata"):
            link = element.get(f"{R}embed") or element.get(f"{R}id")
            if part.address(link) or name == "blip":
                stored = part.linked(link)
                add_picture(story, stored.blob if stored else b"", description)
                found = True
        elif name == "textpath" and element.get("string"):
            story.add_text(element.get("string", ""), PLAIN)
            found = True
        elif name == "OLEObject":
            story.draft.lost_object(element.get("ProgID", "OLE"))
            found = True
        elif name in ("chart", "relIds"):
            story.draft.lost_object(tr("a chart or diagram"))
            found = True
    if not (found or boxes or is_rule):
        story.draft.lost_object(tr("a shape"))
    return boxes


def box_position(drawing: Element) -> tuple[float, float]:
    """How far the drawing stands from the left and from the top of whatever it is placed against."""
    if (shape := drawing.find("{*}shape")) is not None:
        lengths = dict(re.findall(r"margin-(left|top):([^;]*)", shape.get("style", "")))
        return points(lengths.get("left", "")), points(lengths.get("top", ""))
    left, top = (integer(drawing.findtext(f"*/{{*}}position{axis}/{{*}}posOffset")) for axis in "HV")
    return left / _UNITS_IN_POINT, top / _UNITS_IN_POINT


def _outside_boxes(element: Element) -> Iterator[Element]:
    for child in element:
        yield child
        if local_name(child) not in ("txbxContent", "Fallback"):
            yield from _outside_boxes(child)


def read_formula(element: Element, display: bool) -> list[Formula]:
    tex = to_tex(_math_node(element)).strip()
    return [Formula(tex, display)] if tex else []


def _math_node(element: Element) -> MathNode:
    if element.tag in (f"{M}r", f"{W}r"):
        upright = any(one.get(f"{M}val") in ("p", "b") for one in element.iter(f"{M}sty"))
        text = "".join(one.text or "" for one in element.iter(f"{M}t", f"{W}t"))
        return MathNode("t", text, upright=upright or element.find(f"*/{M}nor") is not None)
    children = [_math_node(child) for child in element if child.tag != f"{W}del"]
    return MathNode(local_name(element), element.get(f"{M}val", ""), children)
