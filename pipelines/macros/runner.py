"""Runs a macro so that it changes everything or nothing."""

import sys
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from types import ModuleType

from izvod.core import SILENT, InputError, IzvodError, Progress, Refused
from izvod.core.i18n import tr
from izvod.dtd.encoding import decode, encode
from izvod.dtd.survey import survey
from izvod.dtd.text.matches import withheld_notice
from izvod.pipelines.macros.library import Macro
from izvod.pipelines.macros.text import Text
from izvod.repository import Node, Project


@dataclass(frozen=True)
class MacroOutcome:
    """The paths of the works that changed, and the number that `Project.history.revert` takes to undo it."""

    paths: list[str]
    change: int | None
    withheld: Counter[str]


def run_on_text(macro: Macro, text: Text) -> str:
    """The markup after the macro. Of `text` itself, only `withheld` changes."""
    return _apply(macro, _load(macro), text)


def run_on_works(macro: Macro, project: Project, works: Sequence[Node], progress: Progress = SILENT) -> MacroOutcome:
    """Store a new version of each work that the macro changes, all in one transaction."""
    run = _load(macro)
    changed, withheld = [], Counter[str]()
    progress.start(macro.title, len(works))
    for work, data in project.texts.read_many(works):
        old = decode(data, work.path)
        new = _apply(macro, run, text := Text(old.text, work.path))
        withheld += text.withheld
        if new != old.text:
            changed.append((work, encode(new, old).data))
        progress.advance()
    if not changed:
        return MacroOutcome([], None, withheld)
    with project.transaction() as change:
        for work, data in changed:
            project.texts.save(work, data, base=work.version, message=tr("Macro: {title}", title=macro.title))
            progress.advance(0)
    return MacroOutcome([work.path for work, _ in changed], change, withheld)


def withheld_by_macro(withheld: Counter[str]) -> str:
    """Tells the user of the matches that a macro left alone."""
    return withheld_notice(withheld) + " " + tr("A macro changes them only if its `also` names them.")


def _load(macro: Macro) -> Callable[[Text], object]:
    if not macro.trusted:
        raise Refused(
            tr("{file} came with the project, and you have not trusted it. Read it, then trust it.", file=macro.path)
        )
    module = ModuleType(f"izvod_macro_{macro.name}")
    module.__file__ = str(macro.path)
    # Dataclasses look their module up by name.
    sys.modules[module.__name__] = module
    with _blamed_on(macro):
        exec(compile(macro.source, macro.path, "exec"), vars(module))
    run: Callable[[Text], object] | None = getattr(module, "run", None)
    if not callable(run):
        raise InputError(tr("The macro {file} has no function run(text). Add one.", file=macro.path))
    return run


def _apply(macro: Macro, run: Callable[[Text], object], text: Text) -> str:
    draft = replace(text)
    with _blamed_on(macro):
        run(draft)
        broken = draft.markup != text.markup and not survey(draft.markup).well_formed
    if broken and survey(text.markup).well_formed:
        raise Refused(
            tr(
                "The macro {file} would break the markup of {work}, so nothing was changed. Fix the macro.",
                file=macro.path,
                work=text.path or tr("this text"),
            )
        )
    text.withheld += draft.withheld
    return draft.markup


@contextmanager
def _blamed_on(macro: Macro) -> Iterator[None]:
    try:
        yield
    except IzvodError:
        raise
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(macro.path)
        ]
        raise InputError(
            tr(
                "The macro {file} failed at line {line} ({cause}), so nothing was changed. Fix the macro.",
                file=macro.path,
                line=lines[-1] if lines else getattr(error, "lineno", 1),
                cause=f"{type(error).__name__}: {error}",
            )
        ) from error
