"""Runs the random user for long: `python -m tests.app.random_user --steps 50000`. A seed names one sitting."""

import argparse
import faulthandler
import gc
import itertools
import os
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

os.environ.update(QT_QPA_PLATFORM="offscreen", IZVOD_LANGUAGE="en")
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"

from izvod.app.window.startup import delete_windows, make_application
from tests.app.random_user.checks import Fault
from tests.app.random_user.sitting import Sitting
from tests.repository import postgres

STEPS_IN_A_SITTING = 400
TEAM_EVERY = 4


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1, help="the first sitting's seed")
    parser.add_argument("--steps", type=int, default=STEPS_IN_A_SITTING)
    options = parser.parse_args()
    faulthandler.enable()
    # The sitting is finished first, and the database server stopped. Qt would swallow an exception from the handler.
    stops = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stops.append(True))
    make_application()
    gc.disable()
    tally, faults = Counter(), 0
    with postgres.running() as server:
        for seed in itertools.count(options.seed):
            with tempfile.TemporaryDirectory(prefix="izvod-random-") as folder:
                try:
                    Sitting(seed, Path(folder), None if seed % TEAM_EVERY else server, tally).run(STEPS_IN_A_SITTING)
                except Fault as fault:
                    faults += 1
                    print(fault)
            gc.collect()
            used = f"{len(tally) - 1} commands used, {time.process_time():.0f} s of CPU"
            print(f"After seed {seed}: {tally['steps']} steps, {faults} faults, {used}", flush=True)
            if tally["steps"] >= options.steps or stops:
                break
    delete_windows()
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
