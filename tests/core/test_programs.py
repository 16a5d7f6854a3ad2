import sys

import pytest

from izvod.core import Cancelled, InputError
from izvod.core.programs import run_program

SLEEPER = [sys.executable, "-c", "import time; time.sleep(600)"]


def test_a_program_gives_its_status_and_output():
    done = run_program([sys.executable, "-c", "import sys; print('x' * 200_000); sys.exit('no')"])
    assert (done.returncode, len(done.stdout.strip()), done.stderr.strip()) == (1, 200_000, b"no")


def test_a_program_that_gives_no_answer_is_stopped():
    with pytest.raises(InputError, match="gave no answer"):
        run_program(SLEEPER, 0.2)


@pytest.mark.parametrize("is_launcher", [False, True])
def test_a_program_can_be_cancelled(is_launcher):
    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled):
        run_program(SLEEPER, meanwhile=cancel, is_launcher=is_launcher)
