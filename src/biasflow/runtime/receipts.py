"""What each result was made from. Receipts lie in the study's folder, and are copied with it."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from biasflow.runtime.layout import CONFIG
from biasflow.runtime.machine import STATE

FOLDER = ".receipts"


@dataclass
class Receipt:
    """`code` and `settings` are hashes, and the last three map files to their checksums.

    `also_read` holds the files that the job opened though its rule does not name them. `adopted`
    are those of `made` that no job wrote so, but that the user accepted with `--touch`.
    """

    output: str
    rule: str
    wildcards: dict[str, str]
    code: str
    settings: str
    read: dict[str, str | None]
    also_read: dict[str, str | None] = field(default_factory=dict)
    made: dict[str, str | None] = field(default_factory=dict)
    valid: bool = False
    adopted: list[str] = field(default_factory=list)
    format: int = 2  # the first had no number, and no `adopted`

    @property
    def removable(self) -> dict[str, str | None]:
        """Its files, with the checksums that show them to be a job's work."""
        return self.made | dict.fromkeys(self.adopted)

    @cached_property
    def fingerprint(self) -> str:
        """What the jobs that read this result know it by: its content and how it was made."""
        parts = [self.made, self.code, self.settings, self.read, self.also_read]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]

    @classmethod
    def load(cls, file: Path) -> Self | None:
        """A receipt that is absent or damaged vouches for nothing."""
        with suppress(OSError, ValueError, TypeError):
            return cls(**json.loads(file.read_bytes()))
        return None

    def save(self, file: Path) -> None:
        file.parent.mkdir(parents=True, exist_ok=True)
        partial = file.with_suffix(".partial")
        partial.write_text(json.dumps(asdict(self), indent=1), "utf-8")
        partial.replace(file)


def receipt_file(output: str, *inputs: str) -> Path:
    """That of an output. One outside any study goes with the first study that its job reads."""
    home = next(filter(None, map(study_folder, (output, *inputs))), STATE)
    name = hashlib.sha256(os.fsencode(Path(output).as_posix())).hexdigest()[:20]
    return home / FOLDER / f"{name}.json"


def receipts_in(folder: Path) -> list[Receipt]:
    found = filter(None, map(Receipt.load, sorted((folder / FOLDER).glob("*.json"))))
    return [each for each in found if study_folder(each.output) == folder]


def study_folder(path: str | Path) -> Path | None:
    """results/<study>, for a path below it."""
    parts = Path(path).parts
    return (
        Path(*parts[:2]) if len(parts) > 2 and parts[0] == "results" and ".." not in parts else None
    )


def portable(text: str) -> str:
    """The same wherever biasflow is installed."""
    return text.replace(str(CONFIG), "(config)").replace(CONFIG.as_posix(), "(config)")
