"""Jobs at ECMWF's data stores, through ECMWF's client.

A job may wait for a day in the queue. Its id is kept in the cache, so that a run that was
stopped collects the job instead of queueing again.
"""

import re
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import requests

from biasflow.errors import InputError
from biasflow.inputs.sources.extras import optional
from biasflow.inputs.sources.web import AGAIN, BUSY, Absent, Service, Transient, tell
from biasflow.study.accounts import HOW_TO_GET_ONE, ecmwf_token

T = TypeVar("T")
LONGEST_POLL = 120
QUEUE_WAIT = 300  # seconds, for the account's other jobs to leave the queue
# How the stores word a gap in an archive, and a request that must be made smaller.
NO_DATA = re.compile(r"no data|got 0\b|not produced a valid combination", re.IGNORECASE)
TOO_LARGE = re.compile(r"cost limits|too large", re.IGNORECASE)


class Lost(Exception):
    """The store no longer has a job or its result."""


class Failed(InputError):
    """The store could not carry out a job. `reason` is its whole text."""

    def __init__(self, service: Service, reason: str) -> None:
        super().__init__(f"{service.title} could not deliver: {shortened(reason)} {AGAIN}")
        self.reason = reason


class Rejected(InputError):
    """The store will not queue a job."""


def shortened(reason: str) -> str:
    """MARS repeats the whole request first, and gives the cause last."""
    text = reason if len(reason) < 500 else f"{reason[:90]} ... {reason[-400:]}"
    return f"{text.rstrip('.')}."


@cache
def client_of(service: Service, token: str) -> Any:
    """The client makes one try at each call, since `Service.patiently` does the waiting."""
    datastores = optional("ecmwf.datastores", service.title)
    return datastores.Client(url=service.url, key=token, maximum_tries=1, session=service.session)


def checked_token(service: Service) -> str:
    if not (token := ecmwf_token()):
        raise InputError(
            f"{service.title} needs an account, and no token was found. {HOW_TO_GET_ONE}"
        )
    if not re.fullmatch(r"[\w.-]+", token, re.ASCII):
        raise InputError(
            f"the ECMWF token is malformed or of the old `id:key` kind. {HOW_TO_GET_ONE}"
        )
    return token


def ask(service: Service, action: Callable[[Any], T]) -> T:
    """Do something with the client."""
    token = checked_token(service)
    client = client_of(service, token)
    return service.patiently(lambda: translated(lambda: action(client), service, token))


def submit(service: Service, dataset: str, request: dict[str, Any]) -> Any:
    try:
        return ask(service, lambda client: client.submit(dataset, request))
    except Lost:
        raise InputError(
            f"{service.title} does not know the data set {dataset}. Check `urls`."
        ) from None


def retrieve(
    service: Service, dataset: str, request: dict[str, Any], path: Path, retry: bool = True
) -> str:
    """Save the result of a request. A job that fails or is rejected is sent once more."""
    try:
        collect(service, dataset, request, path)
    except Rejected:
        tell(f"{service.title} rejected the job; sending it once more in {QUEUE_WAIT} s.")
        time.sleep(QUEUE_WAIT)
        collect(service, dataset, request, path)
    except Failed as error:
        if not retry or TOO_LARGE.search(error.reason):
            raise
        tell(f"{service.title} says: {shortened(error.reason)} Sending the job once more.")
        collect(service, dataset, request, path)
    return f"{service.url}/retrieve/v1/processes/{dataset}"


def collect(service: Service, dataset: str, request: dict[str, Any], path: Path) -> None:
    """Submit a request or take up its earlier job, wait, and save the result."""
    note, status = path.with_name("job"), ""
    if not (note.exists() and note.read_text("utf-8")):
        note.write_text(submit(service, dataset, request).request_id, "utf-8")
    try:
        job = ask(service, lambda client: client.get_remote(note.read_text("utf-8")))
        name = f"job {job.request_id}"
        status = wait_for(lambda: ask(service, lambda _: job.status), name, service)
        if status not in ("successful", "failed", "rejected"):
            raise Lost(f"was {status}")
        results = ask(service, lambda _: job.get_results())
        try:
            service.patiently(lambda: service.save(results.location, path, results.content_length))
        except Absent:
            raise Lost("has expired") from None
    except Lost as error:
        note.unlink()
        raise Transient(f"the job {error}, and is submitted anew") from None
    except (Absent, Failed) as error:
        note.unlink()
        if status == "rejected" and isinstance(error, Failed):
            raise Rejected(
                f"{service.title} rejected the job: {shortened(error.reason)} An account may queue "
                f"only a few jobs; let its others finish, or delete them on the site. {AGAIN}"
            ) from None
        raise
    note.unlink()


def wait_for(status_now: Callable[[], str], job: str, service: Service) -> str:
    wait, last = service.wait, ""
    while (status := status_now()) in ("accepted", "running"):
        if status != last:
            tell(f"{service.title}: {job} is {'queued' if status == 'accepted' else status}.")
        time.sleep(wait)
        wait, last = min(wait * 1.5, LONGEST_POLL), status
    return status


def translated(action: Callable[[], T], service: Service, token: str) -> T:
    """Call the client, and turn its errors into ours, with the token kept out of them."""
    failed = optional("ecmwf.datastores.processing", service.title).ProcessingFailedError
    status: int | None
    try:
        return action()
    except requests.HTTPError as error:
        reply = error.response
        assert reply is not None
        if reply.status_code in BUSY:
            service.check(reply)
        status, reason = reply.status_code, str(error).partition("\n")[2] or reply.reason
        if status == 400 and reply.url.endswith("/results"):  # the job's failure, not the call's
            status = None
    except failed as error:
        status, reason = None, str(error)
    reason = " ".join(reason.replace(token, "<token>").split())
    if status in (404, 410):
        raise Lost("has expired")
    if status in (None, 400) and NO_DATA.search(reason) and "damaged" not in reason.lower():
        tell(f"{service.title} says: {shortened(reason)}")
        raise Absent(reason)
    if status is None or TOO_LARGE.search(reason):
        raise Failed(service, reason)
    if status == 401:
        raise InputError(f"{service.title} does not accept the token. {HOW_TO_GET_ONE}")
    if re.search("licen|polic", reason.lower()):
        raise InputError(
            f"{service.title} says: {shortened(reason)} Accept the licence on the data set's "
            "download page, and the site's terms of use, then run the same command again."
        )
    raise InputError(
        f"{service.title} refused the request: {shortened(reason)} Check the input's settings."
    )
