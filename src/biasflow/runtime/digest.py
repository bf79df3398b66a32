"""Fingerprints of code, so that editing a module reruns the rules that use it and no others."""

import hashlib
import re
from functools import cache
from pathlib import Path

from biasflow.moved import current_name
from biasflow.runtime.layout import PACKAGE

IMPORT = re.compile(r"^\s*from (biasflow[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def digest(*paths: str | Path) -> str:
    """Hash these files, all files in these folders, and the biasflow modules that they import."""
    waiting = [file for path in map(Path, paths) for file in files_of(path)]
    seen = set()
    while waiting:
        file = waiting.pop()
        if file not in seen:
            seen.add(file)
            waiting += inspected(file)[1]
    return hashlib.sha256(b"".join(sorted(inspected(file)[0] for file in seen))).hexdigest()[:16]


@cache
def files_of(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return [file for file in path.rglob("*") if file.is_file() and "__pycache__" not in file.parts]


@cache
def inspected(file: Path) -> tuple[bytes, list[Path]]:
    """A file's hash, and the files of the biasflow modules that it imports."""
    content = file.read_bytes()
    candidates = []
    for module, names in IMPORT.findall(content.decode() if file.suffix == ".py" else ""):
        place = PACKAGE.joinpath(*current_name(module).split(".")[1:])
        for path in [place, *(place / name for name in re.findall(r"\w+", names))]:
            candidates += [path.with_suffix(".py"), path / "__init__.py"]
    imported = [path for path in candidates if path.is_file() and path != PACKAGE / "__init__.py"]
    return hashlib.sha256(content).digest(), imported
