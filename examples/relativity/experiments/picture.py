"""One look for all the figures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from .lab import Lab

STYLE: Any = {
    "font.size": 10,
    "axes.grid": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.prop_cycle": matplotlib.cycler(
        color=["#0b5cad", "#2bb5a0", "#8e6bbf", "#d6455d", "#e8762c", "#66717d"]
    ),
    "grid.color": "#e6e9ed",
    "legend.fontsize": 9,
    "lines.linewidth": 1.1,
}
EXACT: dict[str, Any] = {"color": "#ffc98f", "linewidth": 4, "zorder": 1.9}
TIME = "time $t/M$"


@contextmanager
def picture(lab: Lab, name: str, rows: int = 1, columns: int = 1) -> Iterator[Any]:
    """Gives a grid of axes, and then saves it as NAME.png."""
    with matplotlib.rc_context(STYLE):
        figure = Figure((4 + 2.8 * columns, 1.4 + 2.2 * rows), layout="constrained")
        yield figure.subplots(rows, columns, sharex="col", squeeze=False)
        figure.savefig(lab.directory / f"{name}.png", dpi=100)
