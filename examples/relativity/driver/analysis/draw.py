"""Draws the picture of `hexaspire plot`, which carries this script and sends it JSON."""

from __future__ import annotations

import json
import os
import sys
from typing import Any

# Files in the working directory must not shadow modules.
sys.path = [entry for entry in sys.path if entry]

try:
    import matplotlib
    import numpy as np
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError:
    sys.exit(127)  # the command then tries another interpreter

INK = "#1f2933"
MUTED = "#66717d"
BLUE = "#0b5cad"
ORANGE = "#e8762c"
PALE = "#ffc98f"
METHODS = {
    "generalized I": {"color": BLUE, "linewidth": 1.4, "zorder": 4},
    "generalized II": {"color": "#2bb5a0", "linewidth": 1.0, "linestyle": (0, (2, 2)), "zorder": 5},
    "Schwarzschild": {"color": "#8e6bbf", "linewidth": 1.1},
    "Minkowski": {"color": "#d6455d", "linewidth": 1.1},
}
SYMBOLS = {"PhiOdd": r"\Phi^-", "PhiEven": r"\Phi^+", "Psi4": r"\Psi^{(4)}", "Strain": "r h"}
HEADINGS = {
    "evolve": "Gravitational waves from a perturbed black hole, evolved in 3D",
    "reference": "Gravitational waves in linear theory",
    "extract": "Gravitational waves extracted from a worldtube",
    "infinity": "Gravitational waves at null infinity",
}
STYLE = {
    "font.size": 10.5,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.titlesize": 11.5,
    "axes.titlelocation": "left",
    "axes.xmargin": 0,
    "axes.formatter.limits": (-2, 5),
    "axes.formatter.use_mathtext": True,
    "grid.color": "#e9ecf0",
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "agg.path.chunksize": 10000,
}

Record = dict[str, Any]


def symbol(panel: Record) -> str:
    plain = r"\mathrm{" + "".join(filter(str.isalnum, panel["variable"])) + "}"
    return SYMBOLS.get(panel["variable"], plain) + f"_{{{panel['l']},{panel['m']}}}"


def values(curve: Record) -> np.ndarray:
    return np.array(curve["re"]) + 1j * np.array(curve["im"])


def draw_wave(axes: Axes, panel: Record, unit: float) -> None:
    """The extracted wave as a thin line on the exact one as a broad one."""
    wave = values(panel["wave"])
    parts = [(np.real, BLUE, "real part"), (np.imag, "#2bb5a0", "imaginary part")]
    parts = [p for p in parts if abs(p[0](wave)).max() > 0.01 * abs(wave).max()] or parts[:1]
    for index, (part, colour, name) in enumerate(parts):
        if "exact" in panel:
            times, label = np.array(panel["exact"]["t"]) / unit, None if index else "exact"
            axes.plot(times, part(values(panel["exact"])), color=PALE, linewidth=5, label=label)
        label = "extracted" if len(parts) == 1 and part is np.real else name
        times = np.array(panel["wave"]["t"]) / unit
        axes.plot(times, part(wave), color=colour, linewidth=1.4, label=label, zorder=3)


def set_decades(axes: Axes, top: float, bottom: float) -> None:
    axes.set_yscale("log")
    axes.set_ylim(max(min(bottom, top / 100), top * 1e-14), top)
    axes.minorticks_off()


def draw_decay(axes: Axes, panel: Record, unit: float, wide: bool) -> None:
    """The modulus on a logarithmic scale, with the envelope of the fitted mode."""
    times, size = np.array(panel["wave"]["t"]) / unit, abs(values(panel["wave"]))
    peak = size.max() or 1.0
    set_decades(axes, 3 * peak, size[-max(len(size) // 8, 1) :].max() / 50)
    if "exact" in panel:
        exact = panel["exact"]
        axes.plot(np.array(exact["t"]) / unit, abs(values(exact)), color=PALE, linewidth=4)
    axes.plot(times, size, color=BLUE, linewidth=1.2)
    if "fit" not in panel:
        return
    fit = panel["fit"]
    window = np.array(fit["window"])
    envelope = fit["amplitude"] * np.exp(fit["omega"][1] * (window - window[0]))
    axes.plot(window / unit, envelope, color=ORANGE, linewidth=1.3, linestyle=(0, (4, 2)))
    for name, omega, colour, side in [
        ("fitted", fit["omega"], ORANGE, "left"),
        ("expected", panel.get("expected"), MUTED, "right"),
    ]:
        if omega:
            text = f"{name} {omega[0] * unit:.5f} − {-omega[1] * unit:.5f}i"
            axes.set_title(text, loc=side, color=colour, size=10 if wide else 8.5)


def draw_errors(axes: Axes, panel: Record, unit: float) -> None:
    for error in panel["errors"]:
        style = METHODS.get(error["method"], METHODS["generalized I"])
        axes.plot(np.array(error["t"]) / unit, error["fraction"], label=error["method"], **style)


def share_error_scale(row: list[Axes], panels: list[Record]) -> None:
    fractions = [np.array(error["fraction"]) for panel in panels for error in panel["errors"]]
    top = max(fraction.max() for fraction in fractions) or 1e-14
    bottom = min(np.quantile(fraction, 0.75) for fraction in fractions) / 100
    for axes in row:
        set_decades(axes, 3 * top, bottom)


def add_legend(axes: Axes, **place: Any) -> None:
    if len(axes.get_legend_handles_labels()[0]) > 1:
        axes.legend(**place)


def make_figure(job: Record) -> Figure:
    panels, unit = job["panels"], job["mass"] or 1.0
    per_mass, times_mass = (" / M", r"\,M") if job["mass"] else ("", "")
    at_infinity = job["command"] == "infinity"
    compared = any(panel["errors"] for panel in panels)
    heights = [1.25, 1, 1] if compared else [1.25, 1]
    width = {1: 9, 2: 11, 3: 13}[len(panels)]
    figure = Figure(figsize=(width, 0.9 + 2.05 * sum(heights)), layout="constrained")
    grid = figure.subplots(
        len(heights),
        len(panels),
        sharex="col",
        squeeze=False,
        gridspec_kw={"height_ratios": heights},
    )
    figure.suptitle(
        HEADINGS.get(job["command"], "Waveforms"), x=0.008, ha="left", size=14, weight="bold"
    )
    for column, panel in zip(grid.T, panels, strict=False):
        place = "carried out from" if at_infinity else "at"
        column[0].set_title(
            f"${symbol(panel)}$ {place} $r = {panel['radius'] / unit:.5g}{times_mass}$",
            loc="center",
            y=1.02,
        )
        draw_wave(column[0], panel, unit)
        draw_decay(column[1], panel, unit, wide=len(panels) < 3)
        if compared:
            draw_errors(column[2], panel, unit)
        column[-1].set_xlabel(
            f"retarded time $u{per_mass}$" if at_infinity else f"time $t{per_mass}$"
        )
    grid[0, 0].set_ylabel("waveform")
    grid[1, 0].set_ylabel("modulus")
    add_legend(grid[0, -1], loc="upper right")
    if compared:
        share_error_scale(list(grid[2]), panels)
        grid[2, 0].set_ylabel("error / peak")
        richest = max(grid[2], key=lambda axes: len(axes.lines))
        figure.legend(
            *richest.get_legend_handles_labels(),
            loc="lower center",
            ncol=4,
            bbox_to_anchor=(0.5, -0.055),
        )
    figure.align_ylabels()
    return figure


def main() -> None:
    job = json.load(sys.stdin)
    job["picture"] = os.fsdecode(bytes(job["picture"]))
    with matplotlib.rc_context(STYLE):
        figure = make_figure(job)
        try:
            figure.savefig(job["picture"], dpi=130, bbox_inches="tight", pad_inches=0.15)
        except (OSError, ValueError) as error:
            sys.exit(f"cannot write {job['picture']}: {error}; name another file with --picture")


if __name__ == "__main__":
    main()
