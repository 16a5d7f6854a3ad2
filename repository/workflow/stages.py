"""Moving a work from stage to stage, through the gates."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from izvod.core import InputError, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.core.phrasing import listing
from izvod.repository.cards import Cards
from izvod.repository.describing.profile import Profile
from izvod.repository.model import Node, Ref, Version
from izvod.repository.part import ProjectPart, checked_out
from izvod.repository.records import Records
from izvod.repository.settings import ProjectSettings, Stage, numbered_stage
from izvod.repository.team.access import checked_roles, is_alone, require_lead
from izvod.repository.texts.texts import Texts, written_work
from izvod.repository.texts.versions import Versions
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.workflow.checks import Checks
from izvod.repository.workflow.pages import Pages
from izvod.repository.workflow.stage_roles import STAGE_ROLES, role_obstacle, stage_roles

if TYPE_CHECKING:
    from izvod.validator import Layer, Problem

_MOST_REASONS = 20


@dataclass(eq=False)
class Stages(ProjectPart):
    """Moving works from stage to stage, through the project's gates."""

    _tree: TreeBrowser
    _texts: Texts
    _versions: Versions
    _cards: Cards
    _pages: Pages
    _checks: Checks
    _records: Records
    _settings: ProjectSettings
    _profile: Callable[[], Profile]

    def get(self, number: int) -> Stage:
        """The stage with this number, counted from 1."""
        return numbered_stage(self._settings, number)

    def label(self, number: int) -> str:
        """A stage's name in the user's language; 0 is a work with no text."""
        stages = self._settings.stages
        return tr("no text") if number == 0 else stages[number - 1].label if number <= len(stages) else str(number)

    def roles(self) -> dict[int, frozenset[str]]:
        """The roles that may bring a work to a stage, by its number. A stage that is open to everyone is left out."""
        return stage_roles(self._db)

    def set_roles(self, number: int, roles: Iterable[str]) -> None:
        """A lead names the roles that may bring a work to a stage, or with none opens it to everyone."""
        stage, chosen = self.get(number), checked_roles(roles)
        if chosen and stage.number == 1:
            raise InputError(tr("The first stage is open to everyone, so that a new text can always be saved."))
        with self._db.writing():
            require_lead(self._db, self._user)
            if not chosen:
                self._records.remove(STAGE_ROLES, str(number))
            elif chosen != self.roles().get(number):
                self._records.put(STAGE_ROLES, str(number), sorted(chosen))

    def obstacles(self, ref: Ref) -> list[str]:
        """Why the work cannot enter its next stage; nothing if it can."""
        work = self._tree.work(ref)
        stages = self._settings.stages
        if not work.has_text:
            return [tr("It has no text yet.")]
        if work.stage >= len(stages):
            return [tr("It is already at the last stage.")]
        own = set(stages[work.stage].gates)
        # The text may have been edited since it passed the earlier gates, so those that read it are asked again.
        gates = own | {gate for stage in stages[: work.stage] for gate in stage.gates}
        reasons = self._problems(work, gates)
        if "pages-read" in gates and (lost := self._pages.lost(work)):
            reasons.append(
                tr(
                    "These scans have no page in the text: {scans}. Bring them back or remove them with "
                    "Proofreading › Pages, or with `izvod pages`.",
                    scans=listing(lost, _MOST_REASONS),
                )
            )
        if work.holder not in ("", self._user):
            reasons.append(checked_out(work))
        if obstacle := role_obstacle(self._db, self._user, self._settings, work.stage, work.stage + 1):
            reasons.append(obstacle)
        return reasons + list(self._unmet(work, own))

    def advance(self, ref: Ref, *, message: str = "") -> Version:
        """Store the work at its next stage, or raise `Refused` with its obstacles."""
        seen = self._tree.work(ref)
        # Checking a long text takes a while, so it is done before the turn to write.
        if reasons := self.obstacles(seen):
            raise Refused(tr("{path} cannot advance.", path=seen.path), reasons)
        with self._db.writing():
            work = self._require_free(self._tree.work(seen.id))
            if work.version != seen.version:
                raise Refused(tr("{path} was changed while it was being checked. Try again.", path=work.path))
            return self._versions.record(work, work.stage + 1, "advance", message, work.sha256, work.size)

    def send_back(self, ref: Ref, reason: str, *, stage: int | None = None) -> Version:
        """Return a work to an earlier stage: the one before, unless `stage` says otherwise."""
        if not reason.strip():
            raise InputError(tr("Sending a work back needs a reason. Say what is to be done."))
        with self._db.writing():
            work = self._require_free(written_work(self._tree, ref))
            stage = work.stage - 1 if stage is None else self.get(stage).number
            if not 1 <= stage < work.stage:
                raise Refused(
                    tr(
                        "{path} is at stage {stage}, and can only go to an earlier one.",
                        path=work.path,
                        stage=work.stage,
                    )
                )
            return self._versions.record(work, stage, "send-back", reason, work.sha256, work.size)

    @property
    def text_gates(self) -> set[str]:
        """The project's gates that ask about nothing but a work's own text."""
        return {gate for stage in self._settings.stages for gate in stage.gates} & {"well-formed", "valid"}

    def errors(self, work: Node, gates: set[str], data: bytes | None) -> "list[Problem]":
        """What these gates find wrong in `data` as the work's text, or for None in its newest text."""
        layers = _layers(gates)
        problems = self._checks.validate(work, data=data, layers=layers) if layers else []
        return [problem for problem in problems if problem.severity == "error"]

    def _problems(self, work: Node, gates: set[str]) -> list[str]:
        errors = self.errors(work, gates, None)
        reasons = [tr("Line {line}: {message}", line=one.line, message=one.message) for one in errors[:_MOST_REASONS]]
        if len(errors) > _MOST_REASONS:
            reasons.append(
                tr_plural(
                    "There is {count} more error.", "There are {count} more errors.", count=len(errors) - _MOST_REASONS
                )
            )
        return reasons

    def _unmet(self, work: Node, gates: set[str]) -> Iterator[str]:
        if "pages-read" in gates and (unread := [page for page in self._pages.of(work) if not page.read_by]):
            shown = listing((page.label or page.scan for page in unread), _MOST_REASONS)
            yield tr(
                "These pages are not ticked off as read: {pages}. Read them with Proofreading › Proofread.", pages=shown
            )
        if "second-reader" in gates and not is_alone(self._db) and self._marker(work) == self._user:
            reason = tr("You marked it up, so someone else must read it and advance it.")
            yield reason if self._db.is_team else f"{reason} {sharing_hint()}"
        if "card" in gates:
            yield from self._profile().problems(self._cards.effective(work), work.kind)
        if work.withdrawn:
            yield tr("It is withdrawn, so it has no place in the tree.")

    def _marker(self, work: Node) -> str:
        """Who last brought the work up to its present stage."""
        arrivals = [one for one in self._texts.history(work) if one.stage == work.stage]
        advances = [one for one in arrivals if one.action == "advance"]
        return (advances[-1] if advances else arrivals[0]).author


def sharing_hint() -> str:
    return tr("People who share this computer take turns with File › Change user, or `izvod login`.")


def _layers(gates: set[str]) -> "frozenset[Layer]":
    from izvod.validator import Layer

    checks = {
        "well-formed": {Layer.SYNTAX},
        "valid": {Layer.SYNTAX, Layer.DTD, Layer.STRUCTURE},
        "links": {Layer.SYNTAX, Layer.LINKS},
    }
    return frozenset(layer for gate in gates for layer in checks.get(gate, ()))
