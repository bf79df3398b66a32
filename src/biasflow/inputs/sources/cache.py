"""The folder that keeps downloads between runs, projects and releases.

    <service>/<key>.<ending>   a piece of data
    <service>/<key>.json       its record, written last
    <service>/unfinished/<key>/   the job id and bytes of a piece on its way

The key is the first 24 hex digits of the SHA-256 of the request, as JSON with sorted keys. No
address, path or code enters it. A source that changes what a request stands for must change the
request too.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from filelock import FileLock

from biasflow.errors import InputError
from biasflow.inputs.sources.web import Absent, Service, Transient, public, tell
from biasflow.runtime.storage import whole

FORMAT = 1
# Writes a piece to the path given, beside which it may keep scratch files, and returns its address.
Maker = Callable[[Path], str]


def cache_folder(config: dict[str, Any]) -> Path:
    usual = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "biasflow"
    return Path(config.get("cache") or os.environ.get("BIASFLOW_CACHE") or usual).expanduser()


def checksum(path: Path, algorithm: str = "sha256") -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, algorithm).hexdigest()


@dataclass
class Cache:
    """`used` gathers the records of the pieces that were asked for, by their paths.

    `outlook` is shown before the first piece that has to be fetched.
    """

    folder: Path
    outlook: str = ""
    used: dict[Path, dict[str, Any]] = field(default_factory=dict)

    def note(self, service: Service, request: dict[str, Any]) -> Path:
        """Where a request's record is kept."""
        key = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()[:24]
        return self.folder / service.name / f"{key}.json"

    def holds(self, service: Service, request: dict[str, Any], ending: str) -> bool:
        note = self.note(service, request)
        return bool(sound_record(note, note.with_suffix(f".{ending}"), service))

    def piece(
        self, service: Service, request: dict[str, Any], ending: str, make: Maker, news: str
    ) -> Path | None:
        """The file of a request, made only if it is not yet here. None if there is no such data."""
        note = self.note(service, request)
        path, scratch = note.with_suffix(f".{ending}"), note.parent / "unfinished" / note.stem
        if (record := sound_record(note, path, service)) and is_old_gap(record, service):
            # A server that is being moved also says so. If none answers, the gap stands.
            with suppress(InputError):
                note.unlink(missing_ok=True)
                return self.piece(replace(service, tries=1), request, ending, make, news)
            save_record(note, record)
        if not record:
            scratch.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(scratch.with_suffix(".lock")):  # another run may be at the same piece
                if not (record := sound_record(note, path, service)):
                    tell(f"{self.outlook}\n{service.title}: {news}".lstrip())
                    self.outlook = ""
                    scratch.mkdir(exist_ok=True)
                    record = {"format": FORMAT, "source": service.title, "request": request}
                    record |= fetched(service, make, scratch / f"piece.{ending}", path)
                    save_record(note, record)
                    shutil.rmtree(scratch)
        self.used[note] = record
        return path if record["file"] else None

    def nothing_found(self, message: str) -> InputError:
        """The error for an input with no data at all, whose gaps are to be asked for afresh."""
        for note, record in self.used.items():
            if not record["file"]:
                note.unlink(missing_ok=True)
        return InputError(message)


def save_record(note: Path, record: dict[str, Any]) -> None:
    with whole(note) as partial:
        partial.write_text(json.dumps(record, indent=1) + "\n", "utf-8")


def is_old_gap(record: dict[str, Any], service: Service) -> bool:
    age = datetime.now(UTC) - datetime.fromisoformat(record["date"])
    return not record["file"] and age > timedelta(hours=service.gap_hours)


def fetched(service: Service, make: Maker, draft: Path, path: Path) -> dict[str, Any]:
    def attempt() -> str:
        try:
            return make(draft)
        except Transient:
            draft.unlink(missing_ok=True)
            raise

    try:
        url = service.patiently(attempt)
    except Absent as gap:
        found: dict[str, Any] = {"url": public(service.url), "file": None}
        found |= {"failure": gap.failure} if gap.failure else {}
    else:
        draft.replace(path)
        found = {"url": public(url), "file": path.name, "bytes": path.stat().st_size}
        found["sha256"] = checksum(path)
    date = datetime.now(UTC).isoformat(timespec="seconds")
    return found | {"date": date, "licence": service.licence}


def sound_record(note: Path, path: Path, service: Service) -> dict[str, Any] | None:
    """A piece's record, unless the piece is missing or damaged."""
    try:
        record = json.loads(note.read_text("utf-8"))
        later = record["format"] > FORMAT
        if not later and not record["file"]:  # what one address lacks, another may have
            return record if record["url"] == public(service.url) else None
        if not later:
            return record if record["sha256"] == checksum(path) else None
    except (FileNotFoundError, KeyError, TypeError, ValueError):
        return None
    raise InputError(
        f"{note} was written by a later release of biasflow. Upgrade, or set `cache` to "
        "another folder."
    )
