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
from biasflow.inputs.sources.web import BUSY, Absent, Service, Transient, tell
from biasflow.study.accounts import HOW_TO_GET_ONE, ecmwf_token

T = TypeVar("T")
LONGEST_POLL = 120
# How the stores word a gap in an archive. Some of TIGGE's tapes are lost for good.
NO_DATA = re.compile(r"no data|got 0\b|damaged|not produced a valid combination", re.IGNORECASE)


@cache
def client_of(service: Service, token: str) -> Any:
    """The client makes one try at each call, since `Service.patiently` does the waiting."""
    datastores = optional("ecmwf.datastores", service.title)
    return datastores.Client(url=service.url, key=token, maximum_tries=1, session=service.session)


def retrieve(service: Service, dataset: str, request: dict[str, Any], path: Path) -> str:
    """Submit a request or take up its earlier job, wait, and save the result."""
    if not (token := ecmwf_token()):
        raise InputError(
            f"{service.title} needs an account, and no token was found. {HOW_TO_GET_ONE}"
        )
    if not re.fullmatch(r"[\w.-]+", token, re.ASCII):
        raise InputError(
            f"the ECMWF token is malformed or of the old `id:key` kind. {HOW_TO_GET_ONE}"
        )
    client, note = client_of(service, token), path.with_name("job")

    def ask(action: Callable[[], T]) -> T:
        return service.patiently(lambda: translated(action, service, token))

    if not (note.exists() and note.read_text("utf-8")):
        try:
            note.write_text(ask(lambda: client.submit(dataset, request)).request_id, "utf-8")
        except Lost:
            raise InputError(
                f"{service.title} does not know the data set {dataset}. Check `urls`."
            ) from None
    try:
        job = ask(lambda: client.get_remote(note.read_text("utf-8")))
        status = wait_for(lambda: ask(lambda: job.status), f"job {job.request_id}", service)
        if status not in ("successful", "failed"):
            raise Lost(f"was {status}")
        results = ask(job.get_results)
        try:
            service.patiently(lambda: service.save(results.location, path, results.content_length))
        except Absent:
            raise Lost("has expired") from None
    except Lost as error:
        note.unlink()
        raise Transient(f"the job {error}, and is submitted anew") from None
    except (Absent, Refused):
        note.unlink()
        raise
    note.unlink()
    return f"{service.url}/retrieve/v1/processes/{dataset}"


class Lost(Exception):
    """The store no longer has a job or its result."""


class Refused(InputError):
    """The store will not carry out a request."""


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
    try:
        return action()
    except requests.HTTPError as error:
        reply = error.response
        assert reply is not None
        if reply.status_code in BUSY:
            service.check(reply)
        status, reason = reply.status_code, str(error).partition("\n")[2] or reply.reason
    except failed as error:
        status, reason = 400, str(error)
    reason = " ".join(reason.replace(token, "<token>").split())[:500]
    if status in (404, 410):
        raise Lost("has expired")
    if status == 400 and NO_DATA.search(reason):
        tell(f"{service.title} says: {reason}")
        raise Absent(reason)
    if status == 401:
        raise InputError(f"{service.title} does not accept the token. {HOW_TO_GET_ONE}")
    if "licen" in reason.lower():
        raise InputError(
            f"{service.title} says: {reason}. Accept the licence on the data set's download page, "
            "then run the same command again."
        )
    raise Refused(f"{service.title} refused the request: {reason}. Check the input's settings.")
