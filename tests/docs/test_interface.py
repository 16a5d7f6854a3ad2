"""The promised Python interface is described, and whole: it needs no name from outside itself."""

import inspect
import re
import sys

import pytest

from tests.docs import interface

# Aliases of other libraries' types.
FOREIGN = {"Pixels"}


@pytest.fixture(scope="module")
def promised():
    things = interface.project_parts()
    for module in interface.public_modules():
        things |= interface.exported(module)
    return {name: thing for name, thing in things.items() if inspect.isclass(thing) or inspect.isfunction(thing)}


def annotations(name, thing):
    if inspect.isfunction(thing):
        yield from thing.__annotations__.values()
        return
    yield from (hint for field, hint in inspect.get_annotations(thing).items() if interface.is_promised(name, field))
    for member in interface.promised_members(name, thing).values():
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        yield from function.__annotations__.values()


def test_every_public_class_and_function_says_what_it_is(promised):
    assert [name for name, thing in promised.items() if not interface.summary(thing)] == []


def test_whatever_they_take_and_return_is_public(promised):
    public = {thing.__name__ for thing in promised.values()} | FOREIGN
    strays = set()
    for name, thing in promised.items():
        scope = vars(sys.modules[thing.__module__])
        for word in re.findall(r"\b[A-Z][a-z]\w*", str(list(annotations(name, thing)))):
            kind = scope.get(word)
            if inspect.isclass(kind) and kind.__module__.startswith("izvod."):
                is_public = kind in promised.values()
            else:
                # A name that is imported only for type checking can be judged only by its spelling.
                is_public = word in scope or word in public or word in ("None", "ForwardRef", "Optional", "Union")
            if not is_public:
                strays.add((name, word))
    assert strays == set()


def test_what_is_kept_for_own_use_exists(promised):
    for owner, names in interface.OWN_USE.items():
        assert set(names.split()) <= {*dir(promised[owner]), *interface.fields_of(promised[owner])}, owner
