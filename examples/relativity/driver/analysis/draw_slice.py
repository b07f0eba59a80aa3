"""Draws the plane of `hexaspire plot --slice`, which carries this script and sends it JSON."""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

# Files in the working directory must not shadow modules.
sys.path = [entry for entry in sys.path if entry]

try:
    import h5py
    import numpy as np
    from matplotlib.animation import PillowWriter
    from matplotlib.figure import Figure
    from matplotlib.patches import Ellipse
    from matplotlib.tri import Triangulation
except ImportError:
    sys.exit(127)  # the command then tries another interpreter

LABELS = {
    "psi4_re": r"$r\,\mathrm{Re}\,\Psi_4$",
    "psi4_im": r"$r\,\mathrm{Im}\,\Psi_4$",
    "lapse": "lapse",
    "hamiltonian": "Hamiltonian constraint",
    "momentum": "norm of the momentum constraint",
}


class Plane:
    """Where the grid lines of a run's blocks cross a coordinate plane."""

    def __init__(self, directory: Path, axes: str) -> None:
        self.axes = ["xyz".index(name) for name in axes]
        with h5py.File(directory / "mesh.h5") as mesh:
            self.blocks = list(mesh)
            positions = [mesh[block]["x"][()] for block in self.blocks]
        flat = np.concatenate([x.reshape(-1, 3) for x in positions])
        height = flat[:, 3 - sum(self.axes)].copy()
        height[abs(height) < 1e-12 * np.linalg.norm(flat, axis=1)] = 0
        on_plane = np.flatnonzero(height == 0)
        pairs, start = [(on_plane, on_plane)], 0
        for x in positions:
            index = start + np.arange(x.size // 3).reshape(x.shape[:3])
            start += index.size
            for a, b in ((index[:, :-1], index[:, 1:]), (index[:, :, :-1], index[:, :, 1:])):
                crosses = height[a] * height[b] < 0
                pairs.append((a[crosses], b[crosses]))
        self.first, self.second = (np.concatenate(ends) for ends in zip(*pairs, strict=True))
        self.share = abs(height[self.first]) / np.maximum(
            abs(height[self.first] - height[self.second]), 1e-300
        )
        points = np.stack([self.between(flat[:, k]) for k in self.axes], axis=1)
        _, kept = np.unique(points.round(9) + 0.0, axis=0, return_index=True)
        self.first, self.second, self.share = self.first[kept], self.second[kept], self.share[kept]
        self.triangles = Triangulation(*points[kept].T)
        self.radii = np.hypot(self.triangles.x, self.triangles.y)

    def between(self, values: np.ndarray) -> np.ndarray:
        return np.asarray((1 - self.share) * values[self.first] + self.share * values[self.second])

    def read(self, directory: Path, frame: int, field: str) -> np.ndarray:
        with h5py.File(directory / f"fields_{frame:06}.h5") as file:
            values = np.concatenate([file[block][field][()].ravel() for block in self.blocks])
        if field == "momentum":
            values = np.linalg.norm(values.reshape(-1, 3), axis=1)
        return self.between(values) * (self.radii if field.startswith("psi4") else 1)


def horizon_at(directory: Path, plane: Plane, time: float, job: dict[str, Any]) -> Ellipse:
    """From horizon.tsv if the run has that, and else the horizon of the hole alone."""
    mass, spin = job["mass"], job["spin"]
    polar = mass * (1 + np.sqrt(1 - spin**2))
    equatorial, center = np.sqrt(2 * mass * polar), np.zeros(3)
    if (directory / "horizon.tsv").exists():
        table = np.atleast_1d(np.genfromtxt(directory / "horizon.tsv", names=True))
        table = table[np.isfinite(table["area"])]
        if len(table):
            row = table[np.argmin(abs(table["t"] - time))]
            center = np.array([row["center_" + name] for name in "xyz"])
            mean = (row["min_radius"] + row["max_radius"]) / (polar + equatorial)
            polar, equatorial = mean * polar, mean * equatorial
    width, height = (2 * (polar if k == 2 else equatorial) for k in plane.axes)
    return Ellipse(tuple(center[plane.axes]), width, height, color="#11161c", zorder=3)


def draw(job: dict[str, Any]) -> None:
    directory, picture = (Path(os.fsdecode(bytes(job[key]))) for key in ("directory", "picture"))
    index = ElementTree.parse(directory / "fields.xdmf")
    times = [float(node.attrib["Value"]) for node in index.iter("Time")]
    plane, field = Plane(directory, job["plane"]), job["field"]
    if job["time"] is not None and not times[0] - 0.5 <= job["time"] <= times[-1] + 0.5:
        raise ValueError(
            f"--time is {job['time']:g}, but the fields run from t = {times[0]:g} to {times[-1]:g};"
            " give a time between those"
        )
    parts = {
        name: [plane.read(directory, n, name) for n in range(len(times))]
        for name in (("psi4_re", "psi4_im") if field == "psi4" else (field,))
    }
    # The hole's own stationary field is no wave.
    field = max(parts, key=lambda name: np.ptp(parts[name], axis=0).max())
    frames = parts[field]
    reach = min(job["reach"] or np.inf, plane.radii.max() / np.sqrt(2))
    # Close to a spinning hole, its own field would set the scale.
    near = max(2 * plane.radii.min(), reach / 3 if field.startswith("psi4") else 0)
    shown = (plane.radii > near) & (plane.radii < reach * np.sqrt(2))
    sizes = [abs(values[shown if shown.any() else slice(None)]).max() for values in frames]
    is_animation = picture.suffix.lower() == ".gif"
    chosen = len(times) // 2
    if job["time"] is not None:
        chosen = int(np.argmin(abs(np.array(times) - job["time"])))
    limit = (np.quantile(sizes, 0.6) if is_animation else sizes[chosen]) or 1
    levels = np.linspace(0.5, 1, 41) if field == "lapse" else limit * np.linspace(-1, 1, 41)
    figure = Figure(figsize=(6.4, 5.4), layout="constrained")

    def paint(frame: int) -> None:
        figure.clear()
        axes = figure.subplots()
        colours = "viridis" if field == "lapse" else "RdBu_r"
        image = axes.tricontourf(
            plane.triangles, frames[frame], levels, cmap=colours, extend="both"
        )
        axes.add_patch(horizon_at(directory, plane, times[frame], job))
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
        axes.set(xlabel=job["plane"][0], ylabel=job["plane"][1], title=f"$t = {times[frame]:g}$")
        figure.colorbar(image, label=LABELS[field], ticks=levels[::10], format="%.2g")

    if not is_animation:
        paint(chosen)
        figure.savefig(picture, dpi=130)
        return
    writer = PillowWriter(fps=8)
    with writer.saving(figure, str(picture), dpi=80):
        for frame in range(len(times)):
            paint(frame)
            writer.grab_frame()


if __name__ == "__main__":
    try:
        draw(json.load(sys.stdin))
    except (OSError, ValueError, KeyError, ElementTree.ParseError) as error:
        sys.exit(f"cannot draw the slice: {error}")
