"""A job's own list of the files that it writes into its folders of results.

A line is added before each file is, so the list is whole even if the job is killed. It is JSON:
the file, then its size and date if it arrives by renaming, then where a file in its way was put.
"""

import json
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from biasflow.runtime.leftovers import content_of, set_aside
from biasflow.runtime.receipts import receipt_file, study_folder


def journal_of(output: str | Path) -> Path:
    return receipt_file(str(output)).with_suffix(".wrote")


def keep_journal(outputs: Iterable[str]) -> None:
    """From now on, list what this process writes below these paths, and overwrite nothing else."""
    here, folders = Path.cwd(), {Path(each) for each in outputs if study_folder(each)}
    ours: set[Path] = set()

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "os.rename":
            source, name = arguments[:2]
        elif event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
            source, name = None, arguments[0]
        else:
            return
        if isinstance(name, int) or not (file := here / os.fsdecode(name)).is_relative_to(here):
            return
        for folder in folders.intersection((file := file.relative_to(here)).parents):
            in_the_way = file not in ours and not is_partial(file) and file.is_file()
            aside = set_aside(file).as_posix() if in_the_way else None
            ours.add(file)
            journal_of(folder).parent.mkdir(parents=True, exist_ok=True)
            with journal_of(folder).open("a", encoding="utf-8") as journal:
                print(
                    json.dumps([file.as_posix(), source and mark_of(source), aside]), file=journal
                )

    sys.addaudithook(note)


def is_partial(file: Path) -> bool:
    return file.name.startswith(".partial.")


def mark_of(file: str | Path) -> list[int]:
    status = Path(file).stat()
    return [status.st_size, status.st_mtime_ns]


def entries(output: str) -> list[Any]:
    found = []
    with suppress(OSError), journal_of(output).open(encoding="utf-8") as journal:
        for line in journal:
            with suppress(ValueError):  # a line that a killed job left unfinished
                found.append(json.loads(line))
    return found


def listed_files(output: str, *, finished: bool) -> dict[str, str | None]:
    """The job's files that are there, each with its checksum, or None if it may have changed."""
    marks = {name: mark for name, mark, _ in entries(output) if Path(name).is_file()}
    return {
        name: content_of(Path(name))
        if (mark == mark_of(name) if mark else finished or is_partial(Path(name)))
        else None
        for name, mark in marks.items()
    }


def displaced(output: str) -> dict[Path, Path]:
    """Each file that was in the job's way, with its new place."""
    return {Path(name): Path(aside) for name, _, aside in entries(output) if aside}
