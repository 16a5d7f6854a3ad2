"""An element's content model as an automaton: what may come next, and what must."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

TEXT = "#PCDATA"
"""Stands for a run of text among the names of an element's children."""

State = frozenset[int]
"""The names in the model, by their position, that the children so far may have ended on."""
START: State = frozenset({0})
_MISPLACED = 1000
"""What a misplaced child weighs, in missing ones."""


@dataclass(frozen=True)
class Particle:
    """A name, or a sequence or choice of particles, with how often it occurs."""

    name: str = ""
    parts: tuple["Particle", ...] = ()
    is_choice: bool = False
    optional: bool = False
    repeats: bool = False


class _Automaton:
    """Glushkov's construction: a position for each name in the model, and which positions may follow which."""

    def __init__(self, particle: Particle) -> None:
        self.names = [""]
        self.follow: list[set[int]] = [set()]
        nullable, first, last = self._build(particle)
        self.follow[0] = first
        self.final = last | {0} if nullable else last

    def _build(self, particle: Particle) -> tuple[bool, set[int], set[int]]:
        first: set[int] = set()
        last: set[int] = set()
        nullable = not (particle.name or particle.is_choice)
        if particle.name:
            first, last = {len(self.names)}, {len(self.names)}
            self.names.append(particle.name)
            self.follow.append(set())
        for part in particle.parts:
            part_nullable, part_first, part_last = self._build(part)
            if particle.is_choice:
                nullable, first, last = nullable or part_nullable, first | part_first, last | part_last
                continue
            for position in last:
                self.follow[position] |= part_first
            first = first | part_first if nullable else first
            last = last | part_last if part_nullable else part_last
            nullable = nullable and part_nullable
        if particle.repeats:
            for position in last:
                self.follow[position] |= first
        return nullable or particle.optional, first, last


class ContentModel:
    """The children that one element may hold."""

    def __init__(self, kind: Literal["empty", "any", "mixed", "elements"], particle: Particle) -> None:
        self.kind = kind
        self.particle = particle
        self._moves: dict[State, dict[str, State]] = {}
        self._steps: dict[tuple[State, str], tuple[State, int]] = {}

    @property
    def allows_text(self) -> bool:
        return self.kind in ("any", "mixed")

    @cached_property
    def children(self) -> tuple[str, ...]:
        """Every element that may stand somewhere inside, in the model's order."""
        return tuple(dict.fromkeys(_names(self.particle)))

    @cached_property
    def _automaton(self) -> _Automaton:
        return _Automaton(self.particle)

    def moves(self, state: State) -> dict[str, State]:
        """Each child that may come next, with the state that it leads to."""
        if (known := self._moves.get(state)) is not None:
            return known
        if self.allows_text:
            moves = dict.fromkeys((*self.children, TEXT), START)
        else:
            automaton = self._automaton
            moves = {}
            for position in sorted(set().union(*(automaton.follow[origin] for origin in state))):
                name = automaton.names[position]
                moves[name] = moves.get(name, frozenset()) | {position}
        self._moves[state] = moves
        return moves

    def may_end(self, state: State) -> bool:
        return self.allows_text or not self._automaton.final.isdisjoint(state)

    def accepts(self, children: Iterable[str]) -> bool:
        state = START
        for child in children:
            if (following := self.moves(state).get(child)) is None:
                return False
            state = following
        return self.may_end(state)

    def route(self, state: State, goal: str = "", allowed: frozenset[str] | None = None) -> list[str] | None:
        """The fewest children, out of `allowed`, to add before `goal` may come (or the element may end)."""
        queue: deque[tuple[State, list[str]]] = deque([(state, [])])
        seen = {state}
        while queue:
            state, added = queue.popleft()
            if goal in self.moves(state) if goal else self.may_end(state):
                return added
            for name, following in self.moves(state).items():
                if following not in seen and (allowed is None or name in allowed):
                    seen.add(following)
                    queue.append((following, [*added, name]))
        return None

    def insertable(self, before: Sequence[str], after: Sequence[str]) -> set[str]:
        """The elements that may stand between these siblings.

        If the content is valid, exactly those that leave it valid. Otherwise those
        that leave it no further from valid: required siblings may be missing, and misplaced ones are overlooked.
        """
        if self.allows_text:
            return set(self.children)
        state = self._skim(START, before)[0]
        # Many names lead to the same future, so the siblings that follow are read once for each future.
        faults: dict[tuple[frozenset[tuple[str, State]], bool], int] = {}

        def faults_from(origin: State) -> int:
            future = frozenset(self.moves(origin).items()), self.may_end(origin)
            if future not in faults:
                end, count = self._skim(origin, after)
                faults[future] = count + len(self.route(end) or ())
            return faults[future]

        return {name for name, following in self.moves(state).items() if faults_from(following) <= faults_from(state)}

    def _skim(self, state: State, children: Iterable[str]) -> tuple[State, int]:
        """Read on through missing and misplaced children, and count them."""
        faults = 0
        for child in children:
            state, cost = self._steps.get((state, child)) or self._step(state, child)
            faults += cost
        return state, faults

    def _step(self, state: State, child: str) -> tuple[State, int]:
        if child not in self.children:
            return state, _MISPLACED
        missing = self.route(state, child)
        step = (state, _MISPLACED) if missing is None else (self.follow(state, [*missing, child]), len(missing))
        self._steps[state, child] = step
        return step

    def follow(self, state: State, children: Iterable[str]) -> State:
        """The state after children that are known to fit."""
        for child in children:
            state = self.moves(state)[child]
        return state


def _names(particle: Particle) -> Iterable[str]:
    if particle.name:
        yield particle.name
    for part in particle.parts:
        yield from _names(part)
