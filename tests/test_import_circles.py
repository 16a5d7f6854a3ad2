"""No module imports itself by way of others, even for type checking alone or inside a function."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest

FOLDERS = ("app", "editor", "pipelines", "repository", "validator", "dtd", "core", "resources")


def test_there_is_no_import_circle():
    graph = grimp.build_graph(*(f"izvod.{folder}" for folder in FOLDERS), cache_dir=None)
    assert "izvod.core.errors" in graph.find_modules_directly_imported_by("izvod.core.files")
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))
