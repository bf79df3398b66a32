"""Fingerprints of code, so that editing a module reruns the rules that use it and no others."""

import hashlib
import os
import re
import sys
from functools import cache
from pathlib import Path

from biasflow.moved import current_name
from biasflow.runtime.layout import PACKAGE, ROOT

IMPORT = re.compile(r"^\s*from (biasflow[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
ANY_IMPORT = re.compile(r"^\s*(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
PROGRAM = re.compile(r"(?<![\w./-])[\w./-]+\.(?:py|smk|[Rr]|sh|jl|m|ncl|pl|awk)\b")
SHIPPED = (PACKAGE, *(ROOT / name for name in ("config", "envs", "scripts", "workflow")))
STANDARD_LIBRARY = Path(re.__file__).parents[1]


def digest(*paths: str | Path) -> str:
    """Hash these files, all files in these folders, and the code that they call on."""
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
    """A file's hash, and the files of code that it calls on, libraries apart."""
    content = file.read_bytes()
    text = content.decode(errors="replace")
    candidates = []
    for module, names in IMPORT.findall(text if file.suffix in (".py", ".smk") else ""):
        candidates += modules(PACKAGE.joinpath(*current_name(module).split(".")[1:]), names)
    if is_users(file):
        candidates += users_code(file, text)
    imported = [path for path in candidates if path.is_file() and path != PACKAGE / "__init__.py"]
    return hashlib.sha256(content).digest(), imported


def modules(place: Path, names: str) -> list[Path]:
    """The files that `from place import names` may load."""
    paths = [place, *(place / name for name in re.findall(r"\w+", names))]
    return [file for path in paths for file in (Path(f"{path}.py"), path / "__init__.py")]


def users_code(file: Path, text: str) -> list[Path]:
    """The user's modules that a file may import, and the programs that it names."""
    beside = [file.resolve().parent, Path.cwd()]
    folders = [*beside, *(Path(entry).resolve() for entry in sys.path)]
    found = [folder / name for name in PROGRAM.findall(text) for folder in beside]
    for origin, names in ANY_IMPORT.findall(text):
        dots = len(origin) - len(origin.lstrip("."))
        for folder in (
            file.resolve().parents[dots - 1 : dots] if dots else filter(is_users, folders)
        ):
            for module in [origin] if origin else re.findall(r"[\w.]+", names):
                place = folder
                for part in filter(None, module.split(".")):
                    found += modules(place := place / part, "")
                found += modules(place, names if origin else "")
    return [path.resolve() for path in found if os.path.isfile(path) and is_users(path)]  # noqa: PTH113


def is_users(path: Path) -> bool:
    """Whether it belongs neither to biasflow, nor to Python, nor to an installed library."""
    path = path.absolute()
    installed = {"site-packages", "dist-packages"}.intersection(path.parts)
    return not installed and not any(map(path.is_relative_to, (*SHIPPED, STANDARD_LIBRARY)))
