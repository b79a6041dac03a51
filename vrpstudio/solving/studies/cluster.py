"""A study's jobs on a Dask cluster. Each takes its problem along, so workers need no files."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import Event
from typing import TYPE_CHECKING
from uuid import uuid4

from vrpstudio.model import InputError
from vrpstudio.solving.studies.runs import Outcomes, RunRequest, RunResult, attempt, failure

if TYPE_CHECKING:
    from distributed import Client, Future

CONNECT_SECONDS = 10.0
POLL_SECONDS = 0.1
QUEUED = 2  # jobs sent ahead for each worker's thread: none idles, and the scheduler holds few


@contextmanager
def connected(address: str) -> Iterator["Client"]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Running on a cluster needs Dask, which is not installed: "
            "run pip install 'vrpstudio[cluster]', or leave out --scheduler."
        ) from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("The scheduler's address is empty: give one such as tcp://host:8786.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}' ({error}): "
            "start one with 'dask scheduler', or correct the address."
        ) from None
    with client:
        yield client


def run_on(client: "Client", jobs: Iterable[RunRequest], stop: Event) -> Outcomes:
    """Workers may join and leave meanwhile. After `stop`, they finish only the runs in hand."""
    waiting, sent = deque(jobs), dict["Future", RunRequest]()
    while (waiting or sent) and not stop.is_set():
        room = QUEUED * max(threads_of(client), 1) - len(sent)
        for _ in range(min(room, len(waiting))):
            job = waiting.popleft()
            # Inside a partial, the job is not searched for Dask's own collections.
            sent[client.submit(partial(attempt, job), key=f"vrpstudio-{uuid4()}")] = job
        ended = [future for future in sent if future.done()]
        for future in ended:
            yield sent.pop(future), _outcome(future)
        if not ended:
            stop.wait(POLL_SECONDS)


def threads_of(client: "Client") -> int:
    """How many jobs the cluster can run at once. Raises InputError if it has gone."""
    try:
        if client.status == "running":
            return sum(client.nthreads().values())
    except (OSError, AttributeError):  # a client that is reconnecting has no `scheduler`
        pass
    raise InputError("The Dask scheduler has gone: start it, and repeat the command to carry on.")


def _outcome(future: "Future") -> RunResult | str:
    try:
        return future.result()
    except Exception as error:  # such as a worker that was killed, or that lacks this package
        return failure(error)
