"""How a returned workbook's cells look: their number formats, fonts and colours (ECMA-376, part 1, 18.8)."""

from __future__ import annotations

from typing import NamedTuple
from xml.etree.ElementTree import Element as Node

from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.numbers import BUILTIN_FORMATS

from mrsdsl.review.workbook.archive import local_name, stated

_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")


class Look(NamedTuple):
    """A field is None where a conditional format, or a run of text, leaves it as the cell has it."""

    number_format: str | None = None
    font: str | None = None
    size: float | None = None  # in points
    ink: float | None = None  # the brightness of the letters, from 0 for black to 1 for white
    paper: float | None = None  # and that of the fill

    def over(self, below: Look) -> Look:
        return Look._make(own if own is not None else other for own, other in zip(self, below, strict=True))


PLAIN_LOOK = Look("General", "Calibri", 11.0, 0.0, 1.0)


class Looks:
    """`of_cells` and `of_conditions` are in the order by which the sheets refer to them."""

    def __init__(self, styles: Node, theme: Node | None) -> None:
        scheme = {} if theme is None else {local_name(each): each[0] for each in theme.iterfind(".//{*}clrScheme/*")}
        self._theme = [scheme[n].get("lastClr") or scheme[n].attrib["val"] for n in _THEME_ORDER if n in scheme]
        self._palette = [each.attrib["rgb"] for each in styles.iterfind(".//{*}rgbColor")] or list(COLOR_INDEX[:64])
        formats = BUILTIN_FORMATS | {
            int(each.attrib["numFmtId"]): each.attrib["formatCode"] for each in styles.iterfind("{*}numFmts/*")
        }
        fonts = [self.of_font(each) for each in styles.iterfind("{*}fonts/*")]
        fills = [self._fill(each, "fgColor") for each in styles.iterfind("{*}fills/*")]
        self.of_cells = [
            fonts[int(each.get("fontId", 0))]
            ._replace(
                number_format=formats.get(int(each.get("numFmtId", 0)), "a regional format"),
                paper=fills[int(each.get("fillId", 0))],
            )
            .over(PLAIN_LOOK)
            for each in styles.iterfind("{*}cellXfs/*")
        ] or [PLAIN_LOOK]
        self.of_conditions = [self.of_condition(each) for each in styles.iterfind("{*}dxfs/*")]

    def of_condition(self, node: Node) -> Look:
        number_format = node.find("{*}numFmt")
        return self.of_font(node.find("{*}font"))._replace(
            number_format=None if number_format is None else number_format.get("formatCode"),
            paper=self._fill(node.find("{*}fill"), "bgColor"),
        )

    def of_font(self, node: Node | None) -> Look:
        size = stated(node, "sz")
        return Look(
            font=stated(node, "name") or stated(node, "rFont"),
            size=None if size is None else float(size),
            ink=None if node is None else self._brightness(node.find("{*}color")),
        )

    def _fill(self, node: Node | None, solid_colour: str) -> float | None:
        """A cell's solid fill has the pattern's foreground colour, and a condition's has its background colour."""
        if node is None or not len(node) or node[0].get("patternType") == "none":
            return None
        names = (solid_colour, "fgColor", "color")  # the last is a stop of a gradient
        colour = next((found for name in names if (found := node.find(f".//{{*}}{name}")) is not None), None)
        if colour is None and node[0].get("patternType") == "solid":
            return 0.0  # the automatic colour of a pattern is black
        return self._brightness(colour)

    def _brightness(self, colour: Node | None) -> float | None:
        if colour is None:
            return None
        rgb = colour.get("rgb")
        for key, colours in (("indexed", self._palette), ("theme", self._theme)):
            if key in colour.attrib and int(colour.attrib[key]) < len(colours):
                rgb = colours[int(colour.attrib[key])]
        if rgb is None:
            return None
        red, green, blue = bytes.fromhex(rgb[-6:])
        # The luma of ITU-R BT.601. A tint moves the colour towards white, or towards black if it is negative.
        luma, tint = (0.299 * red + 0.587 * green + 0.114 * blue) / 255, float(colour.get("tint", 0))
        return luma + tint * (1 - luma if tint > 0 else luma)
