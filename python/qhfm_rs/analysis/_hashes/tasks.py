"""A batch of calls to a user's function, here or in a worker, and what comes back from it."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._messages.bits import BitString
from ..._subjects import blame
from ..._subjects.calling import Caller, Fault
from .failures import Failure
from .inputs import Files, Watch

# A task gives back what it has by then, so a killed run loses little, however slow the function.
_SECONDS = 0.2


@dataclass
class Done:
    # For the first of the messages: each one's digest, or why the function refused it.
    results: list[bytes | str] = field(default_factory=list)
    # What ended the task, and should end the run.
    failure: Failure | None = None
    files: Files = field(default_factory=dict)


@dataclass(frozen=True)
class Task:
    """It pickles if the function does, and so can go to another process."""

    caller: Caller
    # Whether the run goes on where the function fails.
    may_refuse: bool
    watch: Watch

    def __call__(self, messages: Sequence[BitString]) -> Done:
        done, deadline = Done(), time.monotonic() + _SECONDS
        with self.watch.recording(done.files):
            for message in messages:
                try:
                    done.results.append(self.caller.digest(message))
                except (Exception, SystemExit) as error:
                    if not self.may_refuse:
                        done.failure = Failure(error)
                        break
                    is_described = isinstance(error, Fault)
                    done.results.append(str(error) if is_described else blame.describe(error))
                if time.monotonic() > deadline:
                    break
        return done
