"""Adds, describes and removes the witnesses of a text."""

from izvod.core.errors import InputError, Refused
from izvod.core.i18n import tr
from izvod.dtd.markup import checked_text
from izvod.dtd.text.edits import Edit, difference, encoded
from izvod.dtd.text.tree import ElementNode, is_space, parse_tree, position
from izvod.dtd.text.witnesses import Witness, new_witnesses, witnesses_in, witnesses_listed
from izvod.editor.variants.readings import is_spent, reworded, unname, without_entry
from izvod.editor.variants.regrouping import replace_node


def added(data: bytes, siglum: str, description: str = "") -> tuple[Witness, list[Edit]]:
    witnesses = new_witnesses(data, {_free_siglum(data, siglum): checked_text(description.strip())})
    if not (edits := witnesses_listed(data, witnesses)):
        raise Refused(tr("This text has no header to list its witnesses in."))
    return witnesses[0], edits


def described(data: bytes, witness: Witness, siglum: str, description: str) -> list[Edit]:
    """Its id stays, so that the entries need no change."""
    element = parse_tree(data[witness.start : witness.end]).elements()[0]
    if siglum.strip() != witness.siglum:
        siglum = _free_siglum(data, siglum, witness.id)
        element.set("n", siglum)
    if description.strip() != witness.description:
        element.set("n", element.get("n") or ("" if witness.siglum == witness.id else witness.siglum))
        reworded(element, checked_text(description.strip()))
    return [Edit(witness.start, witness.end, element.source())]


def removed(data: bytes, witness: Witness) -> list[Edit]:
    """Its readings go with it, and so does each entry that is then left with none."""
    tree = parse_tree(data)
    for entry in reversed(list(tree.descendants("app"))):
        had_readings = bool(entry.elements("rdg"))
        unname(entry, [witness.id])
        if had_readings and is_spent(entry):
            replace_node(entry, without_entry(entry))
    element = next(one for one in tree.descendants("witness") if one.start == witness.start)
    while (parent := element.parent) and _is_needless_without(parent, element):
        element = parent
    parent, index = position(element)
    is_only_source = element.name == "sourceDesc" and len(parent.elements("sourceDesc")) == 1
    if is_only_source:
        element.splice(0, len(element.children), [ElementNode.new("p")])
    else:
        parent.splice(index - (index > 0 and is_space(parent.children[index - 1])), index + 1, [])
    return difference(data, encoded(tree.source()))


def _is_needless_without(parent: ElementNode, child: ElementNode) -> bool:
    return parent.name in ("listWit", "sourceDesc") and all(
        one is child or one.name == "head" for one in parent.elements()
    )


def _free_siglum(data: bytes, siglum: str, own_id: str = "") -> str:
    siglum = " ".join(checked_text(siglum).split())
    if not siglum:
        raise InputError(tr("Give the witness a siglum, such as A or ЧА."))
    if any(one.siglum == siglum and one.id != own_id for one in witnesses_in(data)):
        raise InputError(tr("Two witnesses are called “{siglum}”. Give each a name of its own.", siglum=siglum))
    return siglum
