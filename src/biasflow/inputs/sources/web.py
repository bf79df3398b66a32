"""Asking a web service: with patience, in resumable transfers, and with plain errors."""

import logging
import re
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import requests

from biasflow.errors import InputError

T = TypeVar("T")
LONGEST_WAIT = 900
LONGEST_ASKED_WAIT = 3700  # enough for a limit that ends with the hour
SECONDS_BETWEEN_NEWS = 30
BUSY = (408, 429, 500, 502, 503, 504)
# Open-Meteo names the limit in its reply, and sends no Retry-After.
LIMIT = re.compile(r"(Minutely|Hourly|Daily) API request limit")
SECONDS = {"minutely": 60, "hourly": 3600, "daily": 86400}
AGAIN = "Run the same command again later; what has arrived is kept."


class Transient(Exception):
    """A failure that another try may mend. `wait` is what the service asked for, in seconds."""

    def __init__(self, message: str, wait: float = 0) -> None:
        super().__init__(message)
        self.wait = wait


class Absent(Exception):
    """The service has no such data. `failure` is its reason, if it tried and could not deliver."""

    def __init__(self, what: str, failure: str = "") -> None:
        super().__init__(what)
        self.failure = failure


def tell(message: str) -> None:
    """Show progress on the screen and in the log."""
    logging.getLogger(__name__).warning(message)


def public(url: str) -> str:
    """An address without the password or signature that it may hold."""
    return re.sub(r"(?<=://)[^/]*@|\?.*", "", url)


@dataclass(frozen=True)
class Service:
    """An entry of config/services.yaml, with the user's settings."""

    name: str
    title: str
    url: str
    licence: str
    spares: Sequence[str] = ()
    pause: float = 0
    gap_hours: float = 1  # for which "there is no such data" is believed
    tries: int = 7
    wait: float = 2
    timeout: tuple[float, float] = (20, 300)  # seconds to connect, and of silence
    session: requests.Session = field(default_factory=requests.Session)

    @property
    def spare(self) -> "Service":
        """The same at its next address."""
        return replace(self, url=self.spares[0], spares=self.spares[1:])

    def patiently(self, action: Callable[[], T]) -> T:
        """Repeat an action that fails for a passing reason, doubling the wait each time."""
        attempt = 1
        while True:
            try:
                return action()
            except (Transient, requests.RequestException) as error:
                fault = error if isinstance(error, Transient) else Transient(explained(error))
            if attempt >= self.tries or fault.wait > LONGEST_ASKED_WAIT:
                moved = f" If the service has moved, set `urls: {{{self.name}: ...}}`."
                raise InputError(
                    f"could not download from {self.title} ({public(self.url)}): {fault}. {AGAIN}"
                    + ("" if fault.wait else moved)
                )
            wait = max(fault.wait, min(self.wait * 2 ** (attempt - 1), LONGEST_WAIT))
            tell(f"{self.title}: {fault}; trying again in {wait:.0f} s.")
            time.sleep(wait)
            attempt += 1

    def check(self, reply: requests.Response) -> None:
        """Raise for any reply but a good one."""
        status = f"HTTP {reply.status_code} {reply.reason}"
        if reply.status_code == 429 and (limit := LIMIT.search(reply.text[:1000])):
            span = SECONDS[limit[1].lower()]
            left = span - time.time() % span + 30  # the count starts afresh with the UTC clock
            raise Transient(f"its {limit[1].lower()} limit of requests is used up", left)
        if reply.status_code in BUSY:
            raise Transient(f"the reply was {status}", asked_wait(reply))
        if reply.status_code in (404, 410):
            raise Absent(public(reply.url))
        if not reply.ok:
            reason = " ".join(re.sub(r"<[^>]*>", " ", reply.text[:4000]).split())[:300]
            raise InputError(
                f"{self.title} refused {public(reply.url)} with {status}: "
                f"{reason or 'no reason given'}. Check the input's settings and `urls`."
            )

    def get(self, url: str, parameters: dict[str, Any] | None = None, sized: bool = False) -> bytes:
        """One try at a small reply. Ask for `sized` where its content would not show a cut."""
        reply = self.session.get(url, params=parameters, timeout=self.timeout)
        time.sleep(self.pause)
        self.check(reply)
        check_start(reply.content[:256])
        if sized:
            check_sized(reply)
        return reply.content

    def start(self, url: str) -> bytes:
        """One try at a file's first kilobyte."""
        with self.session.get(url, stream=True, timeout=self.timeout) as reply:
            self.check(reply)
            return b"".join(islice(reply.iter_content(1), 1024))

    def part(self, url: str, start: int, count: int) -> bytes:
        """One try at some bytes of a file. A server that knows no ranges sends all from `start`."""
        headers = {"Accept-Encoding": "identity", "Range": f"bytes={start}-{start + count - 1}"}
        reply = self.session.get(url, headers=headers, timeout=self.timeout)
        if reply.status_code == 416:  # past the end
            return b""
        self.check(reply)
        check_sized(reply)
        if not start:
            check_start(reply.content[:256])
        return reply.content if reply.status_code == 206 else reply.content[start:]

    def save(self, url: str, path: Path, size: int | None = None) -> None:
        """One try at a file. It carries on from the bytes of an earlier try, even another run's."""
        part, version = (path.with_name(f"{path.name}.{end}") for end in ("part", "version"))
        while True:
            before = part.stat().st_size if part.exists() and version.exists() else 0
            try:
                self.append(url, part, version, before, sized=size is None)
                break
            except requests.RequestException:
                if not (version.exists() and part.exists() and part.stat().st_size > before):
                    raise
        version.unlink(missing_ok=True)
        part.replace(path)
        with path.open("rb") as file:
            check_start(file.read(256))
        if size is not None and path.stat().st_size != size:
            raise Transient(f"the reply had {path.stat().st_size} of {size} bytes")

    def append(self, url: str, part: Path, version: Path, have: int, sized: bool) -> None:
        headers = {"Accept-Encoding": "identity"}
        if have:  # If-Range brings the whole file if it has changed in the meantime
            headers |= {"Range": f"bytes={have}-", "If-Range": version.read_text("utf-8")}
        with self.session.get(url, headers=headers, stream=True, timeout=self.timeout) as reply:
            resumed = reply.headers.get("Content-Range", "").startswith(f"bytes {have}-")
            if reply.status_code == 416 or (reply.status_code == 206 and not resumed):
                version.unlink(missing_ok=True)
                raise Transient("the transfer could not be resumed")
            self.check(reply)
            if sized:
                check_sized(reply)
            have = have if resumed else 0
            total = have + int(reply.headers.get("Content-Length", 0))
            with part.open("ab" if resumed else "wb") as file:
                version.unlink(missing_ok=True)
                mark = reply.headers.get("ETag") or reply.headers.get("Last-Modified")
                if mark and "Content-Encoding" not in reply.headers:
                    version.write_text(mark, "utf-8")
                told = time.monotonic()
                for block in reply.iter_content(1 << 16):
                    have += file.write(block)
                    if time.monotonic() - told > SECONDS_BETWEEN_NEWS:
                        told = time.monotonic()
                        whole = f" of {total / 1e6:.0f}" if total >= have else ""
                        tell(f"{public(url).rpartition('/')[2]}: {have / 1e6:.0f}{whole} MB")


def check_start(start: bytes) -> None:
    if not start.strip():
        raise Transient("the reply was empty")
    if re.match(
        rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)", start.lower()
    ):
        raise Transient("the reply was a web page, and no data")


def check_sized(reply: requests.Response) -> None:
    if not any(key in reply.headers for key in ("Content-Length", "Transfer-Encoding")):
        raise Transient("the reply did not say where it ends, and may be cut off")


def explained(error: requests.RequestException) -> str:
    """In our own words, since the library's would quote addresses and headers."""
    if isinstance(error, requests.exceptions.SSLError):
        return "its certificate could not be verified"
    if isinstance(error, requests.Timeout | requests.ConnectionError):
        return "there is no connection to it (check the network and any proxy)"
    return "the reply was cut off or unreadable"


def asked_wait(reply: requests.Response) -> float:
    """The seconds of a Retry-After header, which may also be a date."""
    text = reply.headers.get("Retry-After", "0").strip()
    if text.isdigit():
        return float(text)
    try:
        return (parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0
