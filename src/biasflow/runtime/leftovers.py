"""Clearing results away without deleting anything of the user's."""

import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from biasflow.runtime.checksums import SNAKEMAKES_STAMP, checksum, files_in
from biasflow.runtime.receipts import study_folder

SET_ASIDE = "set_aside"


def clear(output: Path, made: Mapping[str, str | None]) -> list[Path]:
    """Empty a folder of the files that a job made. The user's own stay where they are.

    Files that were edited since they were made are set aside, and their new places returned.
    """
    moved = []
    for file in (file for file in files_in(output) if file.as_posix() in made):
        edited = file.suffix != ".html" and checksum(file) != made[file.as_posix()]
        if edited and study_folder(file):
            moved.append(set_aside(file))
        elif file != output:
            file.unlink()
    remove_if_empty(output)
    return moved


def set_aside(file: Path) -> Path:
    """Move a file to the study's folder for such files, in which nothing is overwritten."""
    home = study_folder(file)
    assert home is not None
    place = home / SET_ASIDE / file.relative_to(home)
    numbered = (place.with_stem(f"{file.stem}.{number}") for number in count(2))
    free = next(p for p in numbered if not os.path.lexists(p)) if os.path.lexists(place) else place
    free.parent.mkdir(parents=True, exist_ok=True)
    return file.rename(free)


def remove_if_empty(output: Path) -> None:
    if output.is_dir():
        (output / SNAKEMAKES_STAMP).unlink(missing_ok=True)
        for folder, _, _ in os.walk(output, topdown=False):
            with suppress(OSError):
                Path(folder).rmdir()
