"""The dialog that builds a selection's query from lists."""

from collections.abc import Callable, Iterable
from functools import partial

from izvod.app.widgets.controls import choices, offer
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.window.workbench import Workbench
from izvod.core import InputError
from izvod.core.i18n import later, tr
from izvod.repository import Project
from izvod.repository.selection.query import quote

_ATTRIBUTES = {
    "stage": later("Stage"),
    "book": later("Book"),
    "is": later("State"),
    "assignee": later("Assigned to"),
    "holder": later("Checked out by"),
    "by": later("Saved by"),
    "due": later("Due"),
    "modified": later("Last changed"),
    "created": later("Created"),
    "text": later("Words in the text"),
    "path": later("Path"),
    "has": later("Has"),
}
_STATES = {
    "overdue": later("overdue"),
    "empty": later("no text"),
    "held": later("checked out"),
    "assigned": later("assigned"),
    "sent-back": later("sent back"),
    "conflicted": later("has a draft from a conflict"),
}
_CONTENTS = {
    "text": later("a text"),
    "scan": later("scans"),
    "picture": later("pictures"),
    "original": later("an original"),
}
_SIGNS = {":": later("contains"), "=": later("is"), ">=": later("is at least"), "<=": later("is at most")}
_JOINTS = {"AND": later("and"), "OR": later("or"), "AND NOT": later("but not")}
_ORDERED = ("stage", "due", "modified", "created")
_MOST_VALUES = 300


def all_of(*queries: str) -> str:
    given = [query for query in queries if query.strip()]
    return " AND ".join(_bracketed(query) for query in given) if len(given) > 1 else "".join(given)


def _bracketed(query: str) -> str:
    return f"({query})" if {"OR", "ИЛИ"}.intersection(query.upper().split()) else query


def condition(attribute: str, sign: str, value: str) -> str:
    is_plain = value.replace("-", "").isalnum() and not value.startswith("-")
    return attribute + sign + (value if is_plain else quote(value))


def projection(name: str) -> str:
    return condition("in", ":", f"@{name}")


def saved_scopes(names: Iterable[str]) -> dict[str, str]:
    """The whole edition and these projections, as labels by their queries."""
    return {"": tr("The whole edition"), **{projection(name): name for name in names}}


def _values(project: Project, attribute: str) -> dict[str, str]:
    """The values worth offering, each with its label."""
    match attribute:
        case "stage":
            return {str(number): project.stages.label(number) for number in range(len(project.settings.stages) + 1)}
        case "book":
            return {book.key: book.title for book in project.assignments.board().books if book.key}
        case "is":
            return {state: tr(label) for state, label in _STATES.items()}
        case "assignee" | "holder" | "by":
            return {person.login: person.name or person.login for person in project.people.all()}
        case "due" | "modified" | "created":
            return {"today": tr("today")}
        case "has":
            fields = {name: spec.label for name, spec in project.profile.fields.items()}
            return {what: tr(label) for what, label in _CONTENTS.items()} | fields
    used = (value for value, _ in project.cards.values(attribute)[:_MOST_VALUES])
    return {value: value for value in (*used, *project.profile.spec(attribute).words)}


class ConditionDialog(FormDialog):
    def __init__(self, bench: Workbench, query: str, then: Callable[[str], object]) -> None:
        super().__init__(bench, tr("Add a condition"), tr("Add"), query[:300])
        self._query, self._then = query.strip(), then
        fields = {name: spec.label for name, spec in bench.project.profile.fields.items() if spec.searchable}
        joints = (
            {joint: tr(label) for joint, label in _JOINTS.items()}
            if self._query
            else {"": tr("where"), "NOT": tr("except where")}
        )
        self.joint = self.add(tr("Works"), choices(joints))
        self.attribute = self.add(
            tr("Property"), choices({name: tr(label) for name, label in _ATTRIBUTES.items()} | fields)
        )
        self.sign = self.add(tr("Condition"), choices({}))
        self.value = self.add(tr("Value"), choices({}))
        self._live = LiveReload(self, bench)
        self.attribute.currentIndexChanged.connect(self._offer)
        self._offer()

    def _offer(self) -> None:
        attribute = self.attribute.currentData()
        is_listed = attribute in ("stage", "book", "is", "has", "assignee", "holder", "by")
        if attribute in _ORDERED:
            signs = ["=", ">=", "<="]
        elif attribute in _ATTRIBUTES:
            signs = ["="] if is_listed else [":"]
        else:
            signs = list(_SIGNS)
        offer(self.sign, {sign: tr(_SIGNS[sign]) for sign in signs}, signs[0])
        self.value.clear()
        self.value.setEditable(not is_listed)

        def take(values: dict[str, str]) -> None:
            typed = self.value.currentText()
            offer(self.value, values)
            self.value.setEditText(typed)

        self._live.read(partial(_values, self.bench.project, attribute), take)

    def submit(self) -> None:
        typed = self.value.currentText().strip()
        listed = self.value.currentIndex() if not self.value.isEditable() else self.value.findText(typed)
        if not typed:
            raise InputError(tr("Choose or type a value."))
        term = condition(self.attribute.currentData(), self.sign.currentData(), self.value.itemData(listed) or typed)
        joint = self.joint.currentData()
        before = self._query if joint == "OR" else _bracketed(self._query)
        self.accept()
        self._then(" ".join(filter(None, [before, joint, term])))
