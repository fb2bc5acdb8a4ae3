"""Plots, as the bytes of PNG files."""

import io
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

Series = Mapping[str, Sequence[tuple[float, float]]]


def line_plot(series: Series, x_label: str, y_label: str, *, notes: Sequence[str] = (), log_x: bool = False) -> bytes:
    """`notes` label the points of each line in turn."""
    figure = Figure((6, 3.6), dpi=110, layout="constrained")
    axes = figure.subplots()
    for name, points in series.items():
        axes.plot(*zip(*points, strict=True), marker="o", markersize=3, label=name.replace("$", r"\$"))
        for note, point in zip(notes, points, strict=False):
            axes.annotate(note, point, xytext=(4, 4), textcoords="offset points", fontsize=8)
    axes.set(xlabel=x_label, ylabel=y_label, xscale="log" if log_x else "linear")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    stream = io.BytesIO()
    figure.savefig(stream, format="png")
    return stream.getvalue()


def confusion_plot(panels: Mapping[str, Mapping[tuple[str, str], int]]) -> bytes:
    """For each panel's counts of (said, chosen), the share of each label that went to each other one."""
    labels = sorted({label for counts in panels.values() for pair in counts for label in pair})
    figure = Figure((9, 4.4 * -(-len(panels) // 2)), dpi=90, layout="constrained")
    grid = figure.subplots(-(-len(panels) // 2), 2, squeeze=False)
    for axes, (title, counts) in zip(grid.ravel(), panels.items(), strict=False):
        matrix = np.array([[counts.get((said, chosen), 0) for chosen in labels] for said in labels], float)
        shares = 100 * matrix * (1 - np.eye(len(labels))) / np.maximum(matrix.sum(axis=1, keepdims=True), 1)
        image = axes.imshow(shares, cmap="Greys", vmin=0, vmax=20)
        axes.set(title=title, xlabel="chosen", ylabel="said")
        axes.set_xticks(range(len(labels)), labels, fontsize=7)
        axes.set_yticks(range(len(labels)), labels, fontsize=7)
    figure.colorbar(image, ax=grid, shrink=0.5, label="% of the letter's tokens")
    stream = io.BytesIO()
    figure.savefig(stream, format="png")
    return stream.getvalue()
