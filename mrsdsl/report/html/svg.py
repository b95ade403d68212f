"""Charts as inline SVG."""

import io
import re
import warnings
from html import escape
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from mrsdsl.formula.printing import printable
from mrsdsl.report.document import COLOURS, Element, Plot

_MARKERS = "osD^"
_SIZE = (7.2, 3.3)  # inches
_STYLE = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def _values(points: tuple[Element, ...]) -> list[float]:
    return [float(slot.value.flat[at]) / slot.unit.factor for slot, at in points]


def to_svg(plot: Plot, number: int) -> str:
    """`number` keeps the names inside one chart apart from those of the next."""
    settings: Any = matplotlib.rcParamsDefault | _STYLE | {"svg.hashsalt": str(number)}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of letters that its own font lacks: the browser sets the text
        figure = Figure(figsize=_SIZE, layout="constrained")
        axes, lines = figure.add_subplot(), {}
        for curve, look in zip(plot.curves, plot.looks(), strict=True):
            style = "" if curve.style == "points" else "--" if curve.style == "dashed" else "-"
            marker = _MARKERS[look % len(_MARKERS)] if "points" in curve.style else ""
            [line] = axes.plot(
                _values(curve.x), _values(curve.y), style + marker, color=COLOURS[look % len(COLOURS)], lw=1.2, ms=4
            )
            lines[look] = line, printable(curve.name)
        if plot.is_drawing:
            axes.set_aspect("equal", "datalim")
            axes.set_axis_off()
        else:
            axes.set(xlabel=printable(plot.x_label), ylabel=printable(plot.y_label))
            axes.grid(color="#E6E9ED")
        for is_log, scale, axis in (
            (plot.log_x, axes.set_xscale, axes.xaxis),
            (plot.log_y, axes.set_yscale, axes.yaxis),
        ):
            if is_log:
                scale("log")
                axis.set_major_formatter(lambda value, _: f"{value:g}")
                axis.set_minor_formatter(lambda value, _: "")
        if len(lines) > 1:
            figure.legend(
                *zip(*lines.values(), strict=True), loc="outside lower center", ncols=min(len(lines), 3), frameon=False
            )
        text = io.StringIO()
        figure.savefig(text, format="svg")
    body = re.sub(r"(?s).*?(?=<svg)|<metadata>.*?</metadata>|<style.*?</style>", "", text.getvalue(), count=3)
    body = re.sub(r' xmlns(:\w+)?="[^"]*"', "", re.sub(r'<g id="[^"]*"', "<g", body), count=2)
    return body.replace("<svg", f'<svg role="img" aria-label="{escape(plot.title)}"', 1)
