"""The saved figures of a folder, as a page shows them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from biasflow.runtime.storage import load_table

ZOOM = 0.58


def plates_in(folder: Path) -> Iterator[dict[str, Any]]:
    """Each figure, with a width that gives all of them one size of type."""
    for name, caption in load_table(folder / "captions.csv").to_numpy():
        with (folder / f"{name}.png").open("rb") as image:
            pixels = int.from_bytes(image.read(20)[16:])  # where a PNG states its width
        file = f"{folder.name}/{name}"
        yield {"name": name, "file": file, "caption": caption, "width": round(pixels * ZOOM)}
