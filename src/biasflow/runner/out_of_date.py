"""Saying on the pages, and in a note beside them, that results are out of date or incomplete."""

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path

from biasflow.runtime.layout import INDEX
from biasflow.runtime.leftovers import BANNER

NOTE = "out_of_date.txt"
NEW_BANNER = (
    '<aside id="out-of-date" role="alert" style="margin:0;padding:1em 1.5em;background:#fde3e1;'
    'color:#601410;border-bottom:3px solid #b2182b;overflow-wrap:anywhere">{}</aside>'
)
BODY = re.compile(rb"<body[^>]*>")


def mark(page: Path, paragraphs: Iterable[str]) -> None:
    """Put a banner at the top of a page, in place of any earlier one."""
    inner = "".join(f'<p dir="auto" style="margin:.3em 0">{escape(p)}</p>' for p in paragraphs)
    text = BANNER.sub(b"", page.read_bytes(), count=1)
    banner = NEW_BANNER.format(inner).encode(errors="replace")
    partial = page.with_name(f".partial.{page.name}")
    try:
        partial.write_bytes(BODY.sub(lambda tag: tag[0] + banner, text, 1))
        partial.replace(page)
    finally:
        partial.unlink(missing_ok=True)


def unmark(page: Path) -> None:
    if BANNER.search(text := page.read_bytes()):
        page.write_bytes(BANNER.sub(b"", text, count=1))


def write_note(folder: Path, paragraphs: list[str], files: list[str]) -> None:
    listing = "".join(f"\n  {file}" for file in sorted(files))
    text = "\n".join(paragraphs) + (f"\n\nOut of date or left out:{listing}" if files else "")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / NOTE).write_text(text + "\n", "utf-8")


def mark_index() -> None:
    """Repeat each study's note, whichever run wrote it."""
    notes = sorted(Path(INDEX).parent.glob(f"*/{NOTE}"))
    if notes and Path(INDEX).exists():
        openings = (note.read_text("utf-8", "replace").split("\n\n")[0] for note in notes)
        mark(Path(INDEX), (f"{n.parent.name}: {t}" for n, t in zip(notes, openings, strict=True)))
