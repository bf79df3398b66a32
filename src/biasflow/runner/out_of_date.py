"""Saying on the pages, and in a note beside them, that results are out of date or incomplete."""

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path

from biasflow.runtime.layout import INDEX

NOTE = "out_of_date.txt"
BANNER = (
    '<aside id="out-of-date" role="alert" style="margin:0;padding:1em 1.5em;background:#fde3e1;'
    'color:#601410;border-bottom:3px solid #b2182b;overflow-wrap:anywhere">{}</aside>'
)
OLD_BANNER = re.compile(r'<aside id="out-of-date".*?</aside>', re.DOTALL)
BODY = re.compile(r"<body[^>]*>")


def mark(page: Path, paragraphs: Iterable[str]) -> None:
    """Put a banner at the top of a page, in place of any earlier one."""
    inner = "".join(f'<p dir="auto" style="margin:.3em 0">{escape(p)}</p>' for p in paragraphs)
    text = OLD_BANNER.sub("", page.read_text("utf-8", "replace"), count=1)
    partial = page.with_name(f".partial.{page.name}")
    try:
        partial.write_text(BODY.sub(lambda tag: tag[0] + BANNER.format(inner), text, 1), "utf-8")
        partial.replace(page)
    finally:
        partial.unlink(missing_ok=True)


def unmark(page: Path) -> None:
    if OLD_BANNER.search(text := page.read_text("utf-8", "replace")):
        page.write_text(OLD_BANNER.sub("", text, count=1), "utf-8")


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
