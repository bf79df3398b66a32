"""Which files of the user's a job opens, beyond those that its rule names.

Such are the modules and tables that a user's method loads, and the files that a SWAT index lists.
"""

import importlib.util
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from biasflow.runtime.digest import is_users
from biasflow.runtime.receipts import study_folder

NOT_INPUTS = ("logs", "/proc", "/sys")


@contextmanager
def watched(inputs: Iterable[str], outputs: Iterable[str]) -> Iterator[list[str]]:
    """Give a list, which at the end holds the files that were read and not written."""
    opened: dict[bool, set[Any]] = {False: set(), True: set()}

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | bytes | os.PathLike):
            opened[bool(arguments[2] & (os.O_WRONLY | os.O_RDWR))].add(arguments[0])

    sys.addaudithook(note)
    watch_netcdf(opened)
    found: list[str] = []
    yield found
    here, named = Path.cwd(), set(map(absolute, inputs))
    near = {here, *(file.parent for file in named)}
    own = [study_folder(output) or "results" for output in outputs]  # other studies' results count
    skipped = set(map(absolute, [*NOT_INPUTS, *own]))
    written = set(map(absolute, list(opened[True])))
    for file in sorted(set(map(absolute, list(opened[False]))) - written - named):
        folders = set(file.parents)
        if file.suffix != ".py" and not any(is_plainly_in(file, each) for each in near & folders):
            continue
        if folders.isdisjoint(skipped) and is_users(file) and file.is_file():
            found.append((file.relative_to(here) if here in folders else file).as_posix())


def watch_netcdf(opened: dict[bool, set[Any]]) -> None:
    """The NetCDF library opens files without Python's knowledge, for xarray too."""
    import netCDF4

    real: Any = netCDF4.Dataset

    class Watched(type):
        def __call__(cls, filename: Any, mode: str = "r", *more: Any, **options: Any) -> Any:
            if isinstance(filename, str | os.PathLike):
                opened[mode != "r"].add(filename)
            return real(filename, mode, *more, **options)

        def __instancecheck__(cls, instance: Any) -> bool:
            return isinstance(instance, real)

    netCDF4.Dataset = Watched("Dataset", (), {})  # type: ignore[misc,assignment]


def absolute(path: Any) -> Path:
    """Cached bytecode stands for its source."""
    name = os.path.abspath(os.fsdecode(path))  # noqa: PTH100
    if name.endswith(".pyc"):
        with suppress(ValueError):
            name = importlib.util.source_from_cache(name)
    return Path(name)


def is_plainly_in(file: Path, folder: Path) -> bool:
    """Hidden files and caches hold the state of libraries, which changes no result."""
    between = file.relative_to(folder).parts
    return not any(part.startswith(".") or part.lower().endswith("cache") for part in between)
