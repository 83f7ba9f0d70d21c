"""Plants faults in the Python source, one at a time, and lists those that the tests miss.

The faults are mutmut's. Its own runner leaves out constants and decorated functions, where most
limits stand, and it wraps each function, which changes what the cache sees.
"""

import argparse
import collections
import random
import sys
from pathlib import Path

from mutants.faults import faults_in
from mutants.trials import PACKAGE, Trials

# What decides a digest, a verdict, a limit or a stored format.
DECISIVE = [
    *("_messages/*.py", "_pickled.py", "authors.py", "schemes/*.py", "cli/_sums/[acl]*.py"),
    *("analysis/_battery/**/*.py", "analysis/_hashes/cache/*.py", "analysis/_runs/arguments.py"),
    *("_collide/confirm.py", "_collide/expansion.py", "_collide/recipe.py", "_subjects/returns.py"),
    *("circuits/_counts.py", "circuits/_layout.py"),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=DECISIVE, help="patterns, within the package")
    parser.add_argument("--sample", type=int, default=400, help="how many faults to try")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=20, help="of tests, for each fault")
    parser.add_argument("--only", type=Path, help="an earlier run's output: tries what it missed")
    options = parser.parse_args()

    paths = sorted({path for pattern in options.files for path in PACKAGE.glob(pattern)})
    faults = [fault for path in paths for fault in faults_in(PACKAGE, path)]
    if options.only:
        lines = options.only.read_text("utf-8").splitlines()
        missed = {line.split(maxsplit=2)[2] for line in lines if line.startswith("missed ")}
        faults = [fault for fault in faults if fault.description in missed]
    random.Random(options.seed).shuffle(faults)
    print(f"{len(faults)} faults in {len(paths)} files", file=sys.stderr)

    trials, outcomes = Trials(options.seconds), collections.Counter[str]()
    for fault in faults[: options.sample]:
        outcome = trials.outcome(fault)
        outcomes[outcome] += 1
        print(outcome, f"line:{fault.line}", fault.description, flush=True)
    print(dict(outcomes), file=sys.stderr)


if __name__ == "__main__":
    main()
