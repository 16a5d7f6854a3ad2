"""Every string given to `tr` or `later` has its Russian, and no translation outlives its string."""

import ast
import json
from functools import cache
from pathlib import Path
from string import Formatter

import pytest

from izvod.core.i18n import catalog
from izvod.resources import resource_path

ROOT = Path(__file__).parents[1]
FOLDERS = ["app", "editor", "pipelines", "repository", "validator", "dtd", "core"]


@cache
def first_arguments(folder):
    return [
        (f"{path.relative_to(ROOT)}:{node.lineno}", node.args[0])
        for path in sorted((ROOT / folder).rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "later") and node.args
    ]


def literals(folder):
    return {argument.value: place for place, argument in first_arguments(folder) if isinstance(argument, ast.Constant)}


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("folder", FOLDERS)
def test_every_string_has_its_russian(folder):
    assert {text: place for text, place in literals(folder).items() if not catalog("ru").get(text)} == {}


@pytest.mark.parametrize("folder", FOLDERS)
def test_no_string_is_assembled_before_it_is_translated(folder):
    assembled = ast.JoinedStr | ast.BinOp | ast.IfExp
    assert [place for place, argument in first_arguments(folder) if isinstance(argument, assembled)] == []


def test_translations_keep_their_placeholders():
    assert [text for text, russian in catalog("ru").items() if fields(text) != fields(russian)] == []


def test_no_translation_is_left_over():
    assert set(catalog("ru")) - {text for folder in FOLDERS for text in literals(folder)} == set()


def test_a_string_has_one_translation():
    files = resource_path("translations", "ru").glob("*.json")
    entries = [entry for path in files for entry in json.loads(path.read_bytes()).items()]
    assert [text for text, russian in entries if catalog("ru")[text] != russian] == []
