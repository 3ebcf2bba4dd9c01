"""The picture of a search: breadth against depth, and the solution curve of the best coloring."""

from vdw.colorings.picture import draw_solution_curve, new_figure, save_figure
from vdw.core.files import PathLike
from vdw.tunnels.tunneled import LowerBound

_INCHES = (9, 7)
_CURVES = 6


def check_plot(path: PathLike) -> None:
    """Refuse before the search what could not be drawn after it."""
    new_figure(path, *_INCHES)


def draw_search(path: PathLike, bound: LowerBound) -> None:
    figure = new_figure(path, *_INCHES)
    search, solution = figure.subplots(2, height_ratios=(3, 2))
    figure.suptitle(f"{bound.problem} > {bound.n}")
    search.set(xlabel="depth (decisions)", ylabel="breadth (nodes)", yscale="log")
    for attempt in bound.main_attempts(_CURVES):
        style = "-" if attempt.complete else ":"
        search.plot(attempt.breadths, style, label=f"{attempt.tunnel}, window {attempt.window}")
    if bound.attempts:
        search.legend(loc="lower center", bbox_to_anchor=(0.5, 1), fontsize="small", frameon=False)
    else:
        search.set_title("no window was begun")
    if bound.coloring:
        draw_solution_curve(solution, bound.coloring)
    save_figure(figure, path)
