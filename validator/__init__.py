"""Syntax, DTD, structure and link checks, giving positioned problems with fixes."""

from izvod.validator.bulk import validate_edition
from izvod.validator.codes import ALL_LAYERS, Code, Layer, Severity
from izvod.validator.document import Check, Document
from izvod.validator.edition import Edition, Rules
from izvod.validator.problems import Edit, Finding, Fix, Problem
from izvod.validator.validating import validate, validate_file

__all__ = [
    "ALL_LAYERS",
    "Check",
    "Code",
    "Document",
    "Edit",
    "Edition",
    "Finding",
    "Fix",
    "Layer",
    "Problem",
    "Rules",
    "Severity",
    "validate",
    "validate_edition",
    "validate_file",
]
