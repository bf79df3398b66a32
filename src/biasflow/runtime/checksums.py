"""The SHA-256 of files. A large file is read again only when it may have changed."""

import hashlib
import json
import logging
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from biasflow.runtime.machine import STATE

MEMORY = STATE / "checksums.jsonl"
# Smaller files are read by every run, which costs little and trusts no clock.
LARGE_BYTES = 250_000
SLOW_BYTES = 2_000_000_000
SNAKEMAKES_STAMP = ".snakemake_timestamp"


def checksum(path: str | Path) -> str | None:
    """Of a file, or of the names and contents of a folder's files. None if there is neither."""
    path = Path(path)
    if path.is_dir():
        parts = [(file.relative_to(path).as_posix(), checksum(file)) for file in files_in(path)]
        return hashlib.sha256(repr(parts).encode()).hexdigest()
    if not path.is_file():
        return None
    known, name, state = remembered(), path.as_posix(), state_of(path)
    if name not in known or known[name][0] != state:
        if state[0] >= SLOW_BYTES:
            logging.getLogger(__name__).warning(f"Taking the checksum of {path}, once.")
        with path.open("rb") as stream:
            known[name] = state, hashlib.file_digest(stream, "sha256").hexdigest()
        if state[0] >= LARGE_BYTES:
            with suppress(OSError), MEMORY.open("a", encoding="utf-8") as memory:
                print(json.dumps([name, *known[name]]), file=memory)
    return known[name][1]


def state_of(file: Path) -> list[int]:
    """unzip and `cp -p` can restore the date of modification, but not that of the last change."""
    status = file.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]


@cache
def remembered() -> dict[str, tuple[list[int], str]]:
    known = {}
    with suppress(OSError), MEMORY.open(encoding="utf-8") as memory:
        for line in memory:
            with suppress(ValueError):  # a line that a killed run left unfinished
                name, state, digest = json.loads(line)
                known[name] = state, digest
    return known


def files_in(path: str | Path) -> list[Path]:
    """The file itself, or all below a folder. Links to folders are not followed."""
    if Path(path).is_file():
        return [Path(path)]
    found = (Path(folder, name) for folder, _, names in os.walk(path) for name in names)
    return sorted(file for file in found if file.name != SNAKEMAKES_STAMP)
