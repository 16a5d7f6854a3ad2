"""A process that runs functions for this one. All work that leaves the process goes through it."""

from __future__ import annotations

import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from izvod.core.errors import Cancelled, ComputerError
from izvod.core.files import user_error
from izvod.core.i18n import tr
from izvod.core.system import lower_priority

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess

T = TypeVar("T")


@dataclass(frozen=True)
class _MethodCall:
    """The worker's request to call a method of the object that stayed with the caller."""

    method: str
    arguments: tuple[object, ...]


class _CallFailed(BaseException):
    """The requested method raised, so the work is given up. No handler within the work should catch this."""


class WorkerProcess:
    """Runs one call at a time. The process starts at the first call, and is replaced if it dies."""

    def __init__(self) -> None:
        self._call_lock, self._process_lock = threading.Lock(), threading.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None
        self._closed = False

    def call(self, work: Callable[..., T], *arguments: object, home: object = None) -> T:
        """`work(*arguments)`, waited for. The function, its arguments and its result must pickle.

        What cannot leave this process, such as a project, may be given as `home`. It becomes the last argument, and
        the work may call its methods.
        """
        with self._call_lock:
            try:
                pipe = self._pipe()
                _send_call(pipe, work, arguments, home is not None)
                result, error = _await_outcome(pipe, home)
            except (EOFError, ConnectionError) as loss:
                self._stop()
                raise ComputerError(
                    tr("A worker process was stopped, perhaps for lack of memory. Close other programs and try again.")
                ) from loss
            except BaseException:
                # The worker is left in mid-conversation.
                self._stop()
                raise
        if error:
            raise error
        return cast(T, result)

    def close(self) -> None:
        """End the process. A call under way ends at once, with an error."""
        self._closed = True
        self._stop()

    def _pipe(self) -> Connection:
        import multiprocessing

        with self._process_lock:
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
        with self._process_lock:
            if self._running:
                self._running[0].kill()
                self._running[0].join()
                self._running = None


def _send_call(pipe: Connection, work: Callable[..., object], arguments: tuple[object, ...], has_home: bool) -> None:
    # A text goes apart from the pickle, which would copy it while holding the interpreter.
    text = arguments[0] if arguments and isinstance(arguments[0], bytes) else None
    pipe.send((work, text is not None, arguments if text is None else arguments[1:], has_home))
    if text is not None:
        pipe.send_bytes(text)


def _await_outcome(pipe: Connection, home: object) -> tuple[object, BaseException | None]:
    """Answer the worker's method calls until it gives its result or its error."""
    failure = None
    while isinstance(message := pipe.recv(), _MethodCall):
        try:
            answer = getattr(home, message.method)(*message.arguments)
        except Exception as error:
            failure, answer = error, _CallFailed()
        pipe.send(answer)
    result, own_error = message
    return result, failure or own_error


class _HomeProxy:
    """Stands in the worker for the caller's `home`."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._ask, method)

    def _ask(self, method: str, *arguments: object) -> object:
        self._pipe.send(_MethodCall(method, arguments))
        if isinstance(answer := self._pipe.recv(), _CallFailed):
            raise answer
        return answer


def _serve(pipe: Connection) -> None:
    """The worker's main loop. It ends with the caller's process, even after a crash, since the pipe then closes."""
    # Ctrl+C is left to the caller, which stops its workers in good order.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    lower_priority()
    with suppress(EOFError, ConnectionError):
        while True:
            work, has_text, arguments, has_home = pipe.recv()
            text = [pipe.recv_bytes()] if has_text else []
            home = [_HomeProxy(pipe)] if has_home else []
            pipe.send(_outcome(partial(work, *text, *arguments, *home)))


def _outcome(work: Callable[[], object]) -> tuple[object, Exception | None]:
    try:
        return work(), None
    except _CallFailed:
        return None, None
    except Exception as error:
        # For a fault of ours the log needs the traceback, which a pickle would lose.
        return None, error if user_error(error) else RuntimeError(traceback.format_exc())
