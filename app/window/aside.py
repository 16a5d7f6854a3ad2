"""Work on a long text, done in a process of its own. No Qt here.

On a thread, single steps of such work (validating a novel's tree, or freeing it) hold the interpreter for longer than
a keystroke may wait.
"""

from __future__ import annotations

import threading
import traceback
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from izvod.core import Cancelled, IzvodError
from izvod.core.workers import become_worker, lost_worker

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess

T = TypeVar("T")

LONG_TEXT = 400_000
"""Bytes. The steps of work on a shorter text are too short to be felt."""


@dataclass(frozen=True)
class _Question:
    """A call of one of the methods of `home`."""

    method: str
    arguments: tuple[object, ...]


class _Withdrawn(BaseException):
    """A question could not be answered, so the work is given up. No handler within the work should catch it."""


class Aside:
    """Keeps a process for the work of each module, so that none waits for another, and each may cache what it likes."""

    def __init__(self) -> None:
        self._workers: dict[str, _Worker] = defaultdict(_Worker)
        self._lock = threading.Lock()
        self._closed = False

    def call(self, work: Callable[..., T], data: bytes, *arguments: object, home: object = None) -> T:
        """`work(data, *arguments)`, from a worker thread. All of them, and the result, must pickle.

        What cannot leave this process, such as a project, may be given as `home`. It becomes the last argument, and
        the work may call its methods.
        """
        if len(data) < LONG_TEXT:
            return work(data, *arguments, *([] if home is None else [home]))
        with self._lock:
            if self._closed:
                raise Cancelled
            worker = self._workers[work.__module__]
        return cast(T, worker.call(work, data, arguments, home))

    def close(self) -> None:
        """Calls under way end at once, with an error."""
        with self._lock:
            self._closed = True
        for worker in self._workers.values():
            worker.close()


class _Worker:
    def __init__(self) -> None:
        self._turn, self._life = threading.Lock(), threading.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None
        self._closed = False

    def call(self, work: Callable[..., object], data: bytes, arguments: tuple[object, ...], home: object) -> object:
        with self._turn:
            try:
                pipe = self._pipe()
                pipe.send((work, arguments, home is not None))
                # Unlike a pickle, this makes no copy while it holds the interpreter.
                pipe.send_bytes(data)
                result, error = _converse(pipe, home)
            except (EOFError, ConnectionError) as loss:
                self._stop()
                raise lost_worker() from loss
            except BaseException:
                # The worker is left in mid-conversation.
                self._stop()
                raise
        if error:
            raise error
        return result

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _pipe(self) -> Connection:
        import multiprocessing

        with self._life:
            if self._closed:
                raise Cancelled
            if self._running is None or not self._running[0].is_alive():
                # Never fork: the window's threads and the database's connections would be copied half-way.
                context = multiprocessing.get_context("spawn")
                ours, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(theirs,), daemon=True)
                with theirs:
                    process.start()
                self._running = process, ours
            return self._running[1]

    def _stop(self) -> None:
        with self._life:
            if self._running:
                self._running[0].kill()
                self._running[0].join()
                self._running = None


def _converse(pipe: Connection, home: object) -> tuple[object, BaseException | None]:
    """Answer the worker's questions until it gives its result or its error."""
    failure = None
    while isinstance(message := pipe.recv(), _Question):
        try:
            answer = getattr(home, message.method)(*message.arguments)
        except Exception as error:
            failure, answer = error, _Withdrawn()
        pipe.send(answer)
    result, own_error = message
    return result, failure or own_error


class _Home:
    """Stands in the worker for the caller's `home`."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._ask, method)

    def _ask(self, method: str, *arguments: object) -> object:
        self._pipe.send(_Question(method, arguments))
        if isinstance(answer := self._pipe.recv(), _Withdrawn):
            raise answer
        return answer


def _serve(pipe: Connection) -> None:
    """The worker's life. It ends with the window's, even after a crash, since the pipe then closes."""
    become_worker()
    with suppress(EOFError, ConnectionError):
        while True:
            work, arguments, has_home = pipe.recv()
            pipe.send(_outcome(partial(work, pipe.recv_bytes(), *arguments, *([_Home(pipe)] if has_home else []))))


def _outcome(work: Callable[[], object]) -> tuple[object, Exception | None]:
    try:
        return work(), None
    except _Withdrawn:
        return None, None
    except (IzvodError, OSError) as error:
        return None, error
    except Exception:
        # A fault of ours: the log needs its traceback, which a pickle would lose.
        return None, RuntimeError(traceback.format_exc())
