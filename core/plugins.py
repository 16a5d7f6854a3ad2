"""Name tables that other packages can add to, or override, through entry points."""

from collections.abc import Callable
from functools import cached_property
from pkgutil import resolve_name
from typing import Any, Generic, TypeVar, cast

from izvod.core.errors import InputError, MissingTool
from izvod.core.i18n import tr
from izvod.core.phrasing import unknown_choice

T = TypeVar("T")


class NameTable(Generic[T]):
    """Implementations by name, each imported only when asked for.

    `builtin` maps a name to "module:attribute". An entry point of the same name in `group` replaces it.
    Where plug-ins are promised less than Izvod's own entries use, `adopt` makes an entry of a plug-in's object.
    """

    def __init__(self, group: str, builtin: dict[str, str], adopt: Callable[[Any], T] | None = None) -> None:
        self.group = group
        self._builtin = builtin
        self._adopt = adopt

    @cached_property
    def plugged_in(self) -> dict[str, str]:
        """The entries that other packages supply."""
        from importlib.metadata import entry_points  # slow to import, and most commands never need it

        return {entry.name: entry.value for entry in entry_points(group=self.group)}

    def names(self) -> list[str]:
        """Plug-ins' own names first, so that they are asked before the built-in ones."""
        return list(self.plugged_in | self._builtin)

    def load(self, name: str) -> T:
        if name in self.plugged_in:
            try:
                found = resolve_name(self.plugged_in[name])
                return self._adopt(found) if self._adopt else cast(T, found)
            except Exception as error:
                raise MissingTool(
                    tr("The plug-in “{name}” does not load: {cause}. Update or uninstall it.", name=name, cause=error)
                ) from error
        if name not in self._builtin:
            raise InputError(unknown_choice(name, self.names()))
        return cast(T, resolve_name(self._builtin[name]))
