"""Draws the charts of a description with matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ._errors import optional

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Of each chart, in inches.
WIDTH, HEIGHT = 5, 3.8
MOST_COLUMNS = 2


def draw(charts: list[Any]) -> Figure:
    pyplot, columns = optional("matplotlib.pyplot"), min(len(charts), MOST_COLUMNS)
    rows = math.ceil(len(charts) / columns)
    # A label may hold a user's text, in which a dollar sign starts no formula.
    with pyplot.rc_context({"text.parse_math": False}):
        figure: Figure = pyplot.figure(figsize=(WIDTH * columns, HEIGHT * rows), layout="constrained")
        for place, chart in enumerate(charts, 1):
            draw_chart(figure.add_subplot(rows, columns, place), chart)
    if "inline" in pyplot.get_backend():
        # A notebook shows what is returned, and would show an open figure again.
        pyplot.close(figure)
    return figure


def label_of(axis: Any) -> str:
    return f"{axis['label']} ({axis['unit']})" if axis["unit"] else str(axis["label"])


def draw_chart(axes: Any, chart: Any) -> None:
    draw_tiles(axes, chart)
    for index, line in enumerate(chart["lines"]):
        axes.plot(*zip(*line["points"], strict=True), color=f"C{index}", label=line["label"])
    if dots := chart["dots"]:
        axes.scatter(
            *zip(*(dot["at"] for dot in dots), strict=True), s=16, c=[f"C{dot['line']}" for dot in dots], zorder=3
        )
    for mark in chart["marks"]:
        if mark["x"] is not None:
            axes.axvline(mark["x"], color="grey", linestyle=":")
            axes.text(
                mark["x"], 0.98, mark["label"], transform=axes.get_xaxis_transform(), rotation=90, ha="right", va="top"
            )
        if mark["y"] is not None:
            axes.axhline(mark["y"], color="grey", linestyle=":")
            axes.text(0.98, mark["y"], mark["label"], transform=axes.get_yaxis_transform(), ha="right", va="bottom")
    axes.set(title=chart["title"], xlabel=label_of(chart["x"]), ylabel=label_of(chart["y"]))
    for axis, set_scale, set_ticks in [
        (chart["x"], axes.set_xscale, axes.set_xticks),
        (chart["y"], axes.set_yscale, axes.set_yticks),
    ]:
        if axis["is_log"]:
            set_scale("log")
        if names := axis.get("categories"):
            set_ticks(range(len(names)), names)
    if any(line["label"] for line in chart["lines"]):
        axes.legend()


def draw_tiles(axes: Any, chart: Any) -> None:
    """The bars of a histogram, or the cells of a heat map."""
    if not chart["tiles"]:
        return
    spans = [(tile["from"], tile["to"]) for tile in chart["tiles"]]
    corners = [[(left, bottom), (right, bottom), (right, top), (left, top)] for (left, bottom), (right, top) in spans]
    tiles = axes.add_collection(optional("matplotlib.collections").PolyCollection(corners, edgecolors="white"))
    if colour := chart.get("colour"):
        tiles.set_array([math.nan if tile["value"] is None else tile["value"] for tile in chart["tiles"]])
        tiles.set_norm("log" if colour["is_log"] else "linear")
        axes.figure.colorbar(tiles, ax=axes, label=label_of(colour))
    axes.autoscale_view()
