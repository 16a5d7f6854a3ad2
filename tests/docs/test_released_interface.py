"""Every released name, member and argument still exists. `released_interface.txt` lists them, and only ever grows."""

import enum
import inspect
from pathlib import Path

from tests.docs import interface

RELEASED = Path(__file__).with_name("released_interface.txt")
# Changed on purpose: the spelling and the engine now follow from the pages. The old values can still be asked for.
NEW_DEFAULTS = {"spelling='modern'": "spelling='auto'", "engine='tesseract'": "engine='auto'"}


def members(owner, kind):
    for name in filter(interface.is_public, interface.notes_in(interface.class_syntax(kind).body)):
        yield f"{owner}.{name}"
    for name, (function, is_property) in interface.members_of(kind).items():
        yield f"{owner}.{name}" if is_property else interface.signature(f"{owner}.{name}", function)


def present_interface():
    """A line for each name and member, with the arguments of whatever can be called."""
    for module in interface.public_modules():
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            is_class = inspect.isclass(thing)
            if is_class and issubclass(thing, enum.Enum):
                yield from (f"{path}.{one.name}={one.value!r}" for one in thing)
            elif inspect.isfunction(thing) or (is_class and interface.fields_of(thing)):
                yield interface.signature(path, thing)
            else:
                yield path
            if is_class:
                yield from members(path, thing)
                yield from (f"{path} is {base.__name__}" for base in thing.__mro__[1:] if issubclass(base, Exception))
    for name, kind in interface.project_parts().items():
        yield from members(f"project.{name}", kind)


def arguments(line):
    """Those that may be given by position, and the rest."""
    written = [one for one in line.partition("(")[2][:-1].split(", ") if one and not one.startswith("_")]
    star = next((at for at, one in enumerate(written) if one.startswith("*")), len(written))
    written = [NEW_DEFAULTS.get(one, one) for one in written]
    return written[:star], set(written[star:]) - {"*"}


def still_takes(old, new):
    (positional, named), (now_positional, now_named) = arguments(old), arguments(new)
    # An argument that was required may have gained a default.
    now_positional = [one.partition("=")[0] if one.partition("=")[0] in positional else one for one in now_positional]
    now = {*now_positional, *now_named}
    keeps = now_positional[: len(positional)] == positional and named <= now
    return keeps and all("=" in one for one in now - {*positional, *named})


def test_a_released_call_must_still_fit():
    assert still_takes("f(a, *, b=1)", "f(a, c=2, *, d='', b=1)")
    assert not any(still_takes("f(a, *, b=1)", new) for new in ("f(c, *, b=1)", "f(a, *, b=2)", "f(a, c, *, b=1)", "f"))


def test_all_that_was_released_is_still_there():
    present = {line.partition("(")[0]: line for line in present_interface()}
    released = {line.partition("(")[0]: line for line in RELEASED.read_text(encoding="utf-8").splitlines()}
    assert released.keys() - present.keys() == set()
    assert [(line, present[name]) for name, line in released.items() if not still_takes(line, present[name])] == []
