"""Station names on a map, placed so that they cover nothing else."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from biasflow.series.record import Floats

SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
GAPS = (4.5, 12, 21, 32)  # from the station, in printer's points as all lengths here
Box = tuple[float, float, float, float]  # left, bottom, width, height, as shares of the axes


def name_points(
    axes: Axes, points: Floats, names: Sequence[str], size: float, covered: Sequence[Box] = ()
) -> None:
    """Write each name at the nearest free place; one that has to stand off gets a line."""
    room = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    spots = axes.transLimits.transform(points) * room
    # What is taken, as rows of a centre and half a width and height.
    taken = [np.array([*spot, 3.2, 3.2]) for spot in spots]
    for box in np.reshape(covered, (-1, 2, 2)) * room:
        taken.append(np.array([*(box[0] + box[1] / 2), *box[1] / 2]))
    sides = np.tile(SIDES, (len(GAPS), 1))
    offsets = sides * (np.repeat(GAPS, len(SIDES)) / np.hypot(*sides.T))[:, None]
    crowding = (np.abs(spots[:, None] - spots) < 45).all(axis=2).sum(axis=1)
    for row in np.argsort(-crowding, kind="stable"):
        font = FontProperties(size=size)
        width = text_to_path.get_text_width_height_descent(names[row], font, ismath=False)[0]
        half = np.array([width / 2 + 1, 0.58 * size])
        centres = spots[row] + offsets + sides * half
        leaders = spots[row] + offsets[:, None] * np.linspace(0.3, 0.9, 5)[:, None]
        others = np.delete(taken, row, axis=0)
        clashes = (
            3 * overlaps(centres, half, others)
            + overlaps(leaders, np.zeros(2), others).any(axis=1)
            + 6 * (np.abs(centres - room / 2) + half > room / 2).any(axis=1)
        )
        best = int(clashes.argmin())
        side, far = sides[best], best >= len(SIDES)
        taken.append(np.array([*centres[best], *half]))
        taken += [np.array([*point, 1, 1]) for point in leaders[best] if far]
        leader = {"arrowstyle": "-", "lw": 0.4, "shrinkA": 0, "relpos": (1 - side) / 2}
        axes.annotate(
            names[row], tuple(points[row]), tuple(offsets[best]), textcoords="offset points",
            ha=("center", "left", "right")[side[0]], va=("center", "bottom", "top")[side[1]],
            fontsize=size, zorder=6, arrowprops=leader if far else None,
            bbox={"fc": "white", "alpha": 0.6, "lw": 0, "pad": 0.4},
        )  # fmt: skip


def overlaps(centres: Floats, half: Floats, taken: Floats) -> Floats:
    """How many of the taken boxes each box touches."""
    apart = np.abs(centres[..., None, :] - taken[:, :2])
    return (apart < half + taken[:, 2:]).all(axis=-1).sum(axis=-1)
