"""Pictures of colorings, drawn with matplotlib."""

from __future__ import annotations

from math import isqrt
from pathlib import Path
from typing import TYPE_CHECKING

from vdw.colorings.progressions import Progression
from vdw.core.errors import InputError, import_extra
from vdw.core.files import PathLike
from vdw.core.outputs import atomic_path
from vdw.core.problem import SYMBOLS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf")
MAX_PICTURE_CELLS = 4_000_000

# Okabe and Ito's colors come first, since people with any kind of color vision can tell them apart.
_DISTINCT = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#999999")
_MAX_CURVE_POINTS = 20_000


def color_of(color: int) -> str:
    """The color in which a color number is drawn, as #rrggbb."""
    if color < len(_DISTINCT):
        return _DISTINCT[color]
    return "#" + "".join(f"{64 + color * stride % 176:02x}" for stride in (47, 109, 71))


def new_figure(path: PathLike, width: float, height: float) -> Figure:
    """An empty figure of that many inches, once it is clear that it can be saved under `path`."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"the name of a picture must end in {', '.join(SUFFIXES)}")
    figure: Figure = import_extra("matplotlib.figure", "plot").Figure((width, height), layout="constrained")
    return figure


def save_figure(figure: Figure, path: PathLike) -> None:
    with atomic_path(path) as scratch:
        figure.savefig(scratch, format=Path(path).suffix[1:].lower(), dpi=150)


def draw_solution_curve(axes: Axes, coloring: str) -> None:
    """Up for each 1 and down for each 0. With more colors, each color's lead over its fair share."""
    import numpy as np

    from vdw.core.coloring import to_cells

    cells = to_cells(coloring)
    colors = max(2, int(cells.max(initial=0)) + 1)
    shown = np.arange(0, len(cells) + 1, len(cells) // _MAX_CURVE_POINTS + 1)
    for color in range(1 if colors == 2 else 0, colors):
        heights = np.concatenate([[0], np.cumsum(np.where(cells == color, colors - 1, -1))]) / (colors - 1)
        axes.plot(
            shown, heights[shown], color=color_of(color * (colors > 2)), linewidth=1, label=SYMBOLS[color]
        )
    axes.set(xlabel="cell", ylabel="1s minus 0s" if colors == 2 else "lead of each color")
    axes.margins(x=0)
    if 2 < colors <= len(_DISTINCT):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def check_drawable(n: int) -> None:
    if not 1 <= n <= MAX_PICTURE_CELLS:
        raise InputError(f"a drawing holds from 1 to {MAX_PICTURE_CELLS:,} cells, not {n:,}")


def draw_coloring(
    path: PathLike,
    coloring: str,
    title: str = "",
    width: int | None = None,
    marked: Progression | None = None,
) -> None:
    """Save the cells in rows of `width`, with a progression marked, above the solution curve."""
    n = len(coloring)
    check_drawable(n)
    width = min(n, width or max(50, 10 * -(-isqrt(3 * n) // 10)))
    rows = -(-n // width)
    grid_inches = min(8, max(0.5, 9 * rows / width))
    figure = new_figure(path, 10, grid_inches + 3.5)
    grid, curve = figure.subplots(2, height_ratios=(grid_inches, 2.2))
    _draw_grid(grid, coloring, width, rows)
    grid.set_title(title)
    if marked:
        down, across = zip(*(divmod(cell - 1, width) for cell in marked.cells), strict=True)
        grid.scatter([x + 1 for x in across], [y + 1 for y in down], 40, "white", edgecolors="black")
    draw_solution_curve(curve, coloring)
    save_figure(figure, path)


def _draw_grid(axes: Axes, coloring: str, width: int, rows: int) -> None:
    import numpy as np

    from vdw.core.coloring import to_cells

    shades = [bytes.fromhex(color_of(color)[1:]) for color in range(len(SYMBOLS))]
    pixels = np.full((rows * width, 3), 255, np.uint8)
    pixels[: len(coloring)] = np.frombuffer(b"".join(shades), np.uint8).reshape(-1, 3)[to_cells(coloring)]
    edges = (0.5, width + 0.5, rows + 0.5, 0.5)
    axes.imshow(pixels.reshape(rows, width, 3), extent=edges, aspect="auto", interpolation="nearest")
    axes.set(xlabel=f"cell in its row of {width:,}", ylabel="row")
    axes.locator_params(integer=True, min_n_ticks=1)
