"""Clearing results away without deleting anything of the user's."""

import hashlib
import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from biasflow.runtime.checksums import SNAKEMAKES_STAMP, checksum, files_in
from biasflow.runtime.receipts import study_folder

SET_ASIDE = "set_aside"
# What a run may write on a finished page.
BANNER = re.compile(rb'<aside id="out-of-date".*?</aside>', re.DOTALL)
# The index writes this part of a paper's page anew, with what the examples say.
CLAIMS = re.compile(rb"<!--claims-->.*?<!--/claims-->", re.DOTALL)


def content_of(file: Path) -> str | None:
    """A file's checksum, that of a page without its banner and its claims."""
    if file.suffix != ".html" or not file.is_file():
        return checksum(file)
    page = BANNER.sub(b"", file.read_bytes(), count=1)
    return hashlib.sha256(CLAIMS.sub(b"", page, count=1)).hexdigest()


def clear(output: Path, made: Mapping[str, str | None]) -> dict[Path, Path]:
    """Make room for a result, and give the new place of each file that is set aside.

    Only a file that a job made, and that is unchanged, is removed. Other files in a folder stay.
    """
    moved = {}
    for file in files_in(output) if study_folder(output) else ():
        if (name := file.as_posix()) in made and content_of(file) == made[name]:
            file.unlink()
        elif name in made or file == output:
            moved[file] = set_aside(file)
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
    return Path(shutil.move(file, free))  # a folder of results may be a link to another disk


def drop_if_remade(file: Path, aside: Path) -> bool:
    """Remove a file that was set aside, if a job has since made the very same."""
    if not aside.is_file() or content_of(file) != content_of(aside):
        return False
    aside.unlink()
    with suppress(OSError):
        os.removedirs(aside.parent)
    return True


def remove_if_empty(output: Path) -> None:
    if output.is_dir():
        (output / SNAKEMAKES_STAMP).unlink(missing_ok=True)
        for folder, _, _ in os.walk(output, topdown=False):
            with suppress(OSError):
                Path(folder).rmdir()
