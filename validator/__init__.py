"""Syntax, DTD, structure and link checks, giving positioned problems with fixes."""

from izvod.dtd.text.edits import Edit
from izvod.validator.codes import Code, Layer, Severity
from izvod.validator.plugin import Check, DocumentView
from izvod.validator.problems import Finding, Fix, Problem
from izvod.validator.project_interface import Rules
from izvod.validator.validation import validate, validate_file

__all__ = [
    "Check",
    "Code",
    "DocumentView",
    "Edit",
    "Finding",
    "Fix",
    "Layer",
    "Problem",
    "Rules",
    "Severity",
    "validate",
    "validate_file",
]
