"""Warnings set aside with a reason. A project keeps its waivers itself; a loose file keeps them at its end."""

import re
from collections.abc import Mapping
from dataclasses import replace
from html import unescape

from izvod.core.errors import InputError, Refused
from izvod.core.i18n import tr
from izvod.dtd.markup import escape_attribute
from izvod.dtd.text.edits import Edit
from izvod.validator.codes import Severity
from izvod.validator.problems import Fix, Problem

_WAIVER = re.compile(rb'<\?izvod-waive problem="([^"]*)" reason="([^"]*)"\?>(?:\r\n?|\n)?')


def waivers_in(data: bytes) -> dict[str, str]:
    """The reasons written in a text, by `Problem.key`."""
    return {_unquoted(match[1]): _unquoted(match[2]) for match in _WAIVER.finditer(data)}


def with_waivers(problems: list[Problem], reasons: Mapping[str, str]) -> list[Problem]:
    if not reasons:
        return problems
    return [
        replace(problem, waived=reasons[problem.key])
        if problem.severity == Severity.WARNING and problem.key in reasons
        else problem
        for problem in problems
    ]


def check_waivable(problem: Problem, reason: str) -> None:
    if problem.severity != Severity.WARNING:
        raise Refused(tr("Only a warning can be waived. An error must be fixed."))
    if not reason.strip():
        raise InputError(tr("A waiver needs a reason. Say why this is right as it stands."))


def waiving(problem: Problem, reason: str, data: bytes) -> Fix:
    """The edit that writes a waiver into a text, given as UTF-8."""
    check_waivable(problem, reason)
    newline = "\r\n" if b"\r\n" in data else "\n"
    line = f'<?izvod-waive problem="{escape_attribute(problem.key)}" reason="{escape_attribute(reason.strip())}"?>'
    lead = "" if data.endswith((b"\n", b"\r")) else newline
    return Fix(tr("Waive…"), (Edit(len(data), len(data), lead + line + newline),))


def unwaiving(problem: Problem, data: bytes) -> Fix:
    """The edits that take a waiver out of a text; none if it is not written there."""
    matches = (match for match in _WAIVER.finditer(data) if _unquoted(match[1]) == problem.key)
    return Fix(tr("Withdraw the waiver"), tuple(Edit(*match.span(), "", match[0].decode()) for match in matches))


def _unquoted(value: bytes) -> str:
    return unescape(value.decode(errors="replace"))
