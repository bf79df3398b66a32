"""Saving plates as PNG and PDF, with their captions."""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from fontTools import subset
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import ScaledTranslation

from biasflow.outputs.figures.style import Plate
from biasflow.runtime.storage import save_table, whole

DOTS_PER_INCH = 200
BANNER_INCHES = 0.18
# A PDF holds glyphs that are already placed. Cutting these down takes half of a figure's time.
getattr(subset.Options, "_drop_tables_default", []).extend(("GDEF", "GPOS", "GSUB", "MATH", "kern"))


def save_plates(plates: Iterable[Plate], folder: Path, origin: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    captions = []
    for plate in plates:
        figure, marks = plate.figure, {"Title": plate.caption}
        if origin == "synthetic":
            mark(plate, "Synthetic data")
            marks["Title"] = f"Drawn from synthetic data. {plate.caption}"
        elif stand_in := origin.partition(", ")[2]:
            mark(plate, f"Drawn {stand_in}")
        figure.set_dpi(DOTS_PER_INCH)
        FigureCanvasAgg(figure)
        if engine := figure.get_layout_engine():  # once, for both files
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(
            folder / f"{plate.name}.png",
            metadata=marks,
            dpi=DOTS_PER_INCH,
            pil_kwargs={"compress_level": 3},
        )
        figure.savefig(folder / f"{plate.name}.pdf", metadata=marks | {"CreationDate": None})
        captions.append((plate.name, plate.caption))
    save_table(pd.DataFrame(captions, columns=["name", "caption"]), folder / "captions.csv", origin)
    with whole(folder / "captions.rst") as partial:
        partial.write_text(restructured(captions), "utf-8")


def restructured(captions: list[tuple[str, str]]) -> str:
    """The captions for `snakemake --report`, which picks each out by the comment above it."""
    text = ""
    for name, caption in captions:
        plain = re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(caption.split()))
        text += f".. [[{name}]]\n\n{plain}\n\n"
    return text + ".. [[]]\n"


def mark(plate: Plate, words: str) -> None:
    """Add a strip above the figure that says what its data are."""
    figure = plate.figure
    height = figure.get_figheight() + BANNER_INCHES
    figure.set_figheight(height)
    share = 1 - BANNER_INCHES / height
    if engine := figure.get_layout_engine():
        engine.set(rect=(0, 0, 1, share))  # type: ignore[call-arg]
    else:
        for axes in figure.axes:
            left, bottom, width, tall = axes.get_position(original=True).bounds
            axes.set_position((left, bottom * share, width, tall * share))
    corner = figure.transFigure + ScaledTranslation(-0.05, -0.04, figure.dpi_scale_trans)
    figure.text(
        1,
        1,
        words,
        transform=corner,
        ha="right",
        va="top",
        color="#b2182b",
        size=9,  # not bold: each further font doubles the time that a PDF takes
    )
