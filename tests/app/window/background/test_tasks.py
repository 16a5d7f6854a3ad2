from izvod.core import Cancelled


def test_whoever_waits_learns_that_a_task_has_died_of_a_fault(bench, qtbot):
    failures = []
    with qtbot.captureExceptions() as faults:
        bench.tasks.run("Dividing", lambda _: 1 / 0, failed=failures.append)
        qtbot.waitUntil(lambda: bool(faults), timeout=60_000)
    assert [type(failure) for failure in failures] == [Cancelled]
    assert [kind for kind, _, _ in faults] == [ZeroDivisionError]
