"""The promised Python interface is described, able to grow, and whole: it needs no name from outside itself."""

import ast
import inspect
import sys
from importlib import import_module

from izvod.core import Progress
from izvod.pipelines.ocr import Engine
from izvod.repository import Project
from tests.docs import interface

EXPORTS = [(module, name) for module in interface.public_modules() for name in module.__all__]
THINGS = [getattr(module, name) for module, name in EXPORTS]
# Others write these methods and Izvod calls them, so they can never take more arguments.
CALLED_BY_IZVOD = (Progress, Engine)


def classes():
    return [*filter(inspect.isclass, THINGS), *interface.project_parts().values()]


def functions(without=()):
    members = (interface.members_of(kind).values() for kind in classes() if kind not in without)
    return [*filter(inspect.isfunction, THINGS), *(function for found in members for function, _ in found)]


def test_everything_public_says_what_it_is():
    assert [name for module, name in EXPORTS if not interface.describe(module, name)] == []
    assert [one.__qualname__ for one in [*classes(), *functions()] if not interface.description(one)] == []


def test_an_attribute_without_an_underscore_is_described():
    undescribed = set()
    for kind in classes():
        told = " ".join(map(interface.description, interface.own_classes(kind)))
        assigned = {
            node.attr
            for one in interface.own_classes(kind)
            for node in ast.walk(interface.class_syntax(one))
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
        }
        listed = {*interface.fields_of(kind), *(interface.project_parts() if kind is Project else ())}
        public = filter(interface.is_public, assigned - listed)
        undescribed |= {f"{kind.__name__}.{name}" for name in public if f"`{name}`" not in told}
    assert undescribed == set()


def test_optional_arguments_but_the_first_are_keyword_only():
    positional = [
        f"{function.__qualname__}({one.name})"
        for function in functions(without=CALLED_BY_IZVOD)
        for one in [one for one in inspect.signature(function).parameters.values() if one.name != "self"][1:]
        if one.default is not one.empty and one.kind is not one.KEYWORD_ONLY
    ]
    assert positional == []


def scope_of(module_name):
    """A module's names, with those of Izvod's that it imports only for type checking."""
    scope = dict(vars(sys.modules[module_name]))
    for node in ast.walk(interface.syntax_of(module_name)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("izvod."):
            module = import_module(node.module)
            scope |= {alias.name: getattr(module, alias.name, None) for alias in node.names if alias.name not in scope}
    return scope


def types_in(hint, scope):
    """The classes that an annotation names, however deep and whether quoted or not."""
    hint = getattr(hint, "__forward_arg__", hint)
    if isinstance(hint, str):
        for node in ast.walk(ast.parse(hint)):
            if isinstance(node, ast.Name):
                yield from types_in(scope.get(node.id), scope)
    elif arguments := getattr(hint, "__args__", ()):
        if "Literal" not in str(getattr(hint, "__origin__", "")):
            yield from (kind for one in arguments for kind in types_in(one, scope))
    elif inspect.isclass(hint):
        yield hint


def test_whatever_it_takes_and_returns_is_public():
    public = classes()
    strays = {
        (thing.__qualname__, kind.__qualname__)
        for thing in [*public, *functions()]
        for name, hint in inspect.get_annotations(thing).items()
        if interface.is_public(name)
        for kind in types_in(hint, scope_of(thing.__module__))
        if kind.__module__.startswith("izvod.") and kind not in public
    }
    assert strays == set()


def test_a_package_offers_no_other_class_or_function_of_izvods():
    packages = [sys.modules[name] for name in list(sys.modules) if name.startswith("izvod.")]
    offered = [
        f"{package.__name__}.{name}"
        for package in packages
        if hasattr(package, "__path__") and hasattr(package, "__all__")
        for name, thing in vars(package).items()
        if interface.is_public(name) and name not in package.__all__ and not inspect.ismodule(thing)
        if getattr(thing, "__module__", "").startswith("izvod.")
    ]
    assert offered == []
