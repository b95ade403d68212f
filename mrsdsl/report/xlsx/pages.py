"""Page set-up for A4."""

import re
from collections.abc import Mapping
from typing import Any

from mrsdsl.report.xlsx import measure
from mrsdsl.report.xlsx.layout import Layout
from mrsdsl.version import __version__

_A4 = 9
# Inside the margins, in pixels, less what renderers differ by.
_LANDSCAPE, _PORTRAIT = (1040, 655), (710, 975)
_PRINTED_WIDER = 1.09  # than on the screen
_SMALLEST_SCALE, _SPLIT_SCALE = 0.65, 0.8  # a table that needs less than the first goes over several pages


def set_up(sheet: Any, layout: Layout, heading: Mapping[str, str]) -> None:
    width, height = _LANDSCAPE if layout.is_landscape else _PORTRAIT
    needed = width / (layout.widest * measure.COLUMN * _PRINTED_WIDER)
    scale = int(100 * (min(1, needed) if needed >= _SMALLEST_SCALE else _SPLIT_SCALE))
    sheet.set_paper(_A4)
    if layout.is_landscape:
        sheet.set_landscape()
    if not layout.is_cover:
        sheet.freeze_panes(layout.header_rows, 0)
        sheet.repeat_rows(0, layout.header_rows - 1)
    if needed < _SMALLEST_SCALE:
        sheet.repeat_columns(0)
        sheet.print_across()
    sheet.set_margins(left=0.5, right=0.35, top=0.65, bottom=0.6)
    sheet.set_print_scale(scale)
    if layout.is_printed:
        sheet.set_h_pagebreaks(_breaks(layout, height * 100 / scale))
    else:
        sheet.print_area(0, 0, layout.header_rows, layout.columns - 1)
    header, footer = margins(heading)
    sheet.set_header(header)
    sheet.set_footer(footer)


def margins(heading: Mapping[str, str]) -> tuple[str, str]:
    """Returns the header and the footer of every page."""
    revision = f"Revision {heading['revision']}" if "revision" in heading else ""
    return (
        _margin_text(heading.get("project", ""), _literal(revision, 25)),
        _margin_text(heading["title"], f"mrsdsl {__version__}   |   Page &P of &N"),
    )


def _margin_text(left: str, right: str) -> str:
    return f'&L&8&"Calibri,Regular"{_literal(left, 80)}&R&8&"Calibri,Regular"{right}'


def _literal(text: str, longest: int) -> str:
    """In a page's margin, & starts a code."""
    text = "".join(character if character.isprintable() else " " for character in text)
    text = (text if len(text) <= longest else f"{text[: longest - 1]}…").replace("&", "&&")
    return re.sub(r"&(?=G|\[Picture])", "&\u200b", text)  # XlsxWriter would look for a picture, and drop the text


def _breaks(layout: Layout, page: float) -> list[int]:
    """The first row of each later page. Rows that stay together move over together."""
    repeated = 0 if layout.is_cover else sum(row.height for row in layout.rows[: layout.header_rows])
    breaks: list[int] = []
    used = together = 0
    first = 0  # of the rows that stay together
    for index, row in enumerate(layout.rows):
        is_spacer = not row.boxes and row.height < 15
        if used + row.height > page and not is_spacer:
            can_move = first > max(breaks[-1] if breaks else 0, layout.header_rows) and together < 0.8 * page
            breaks.append(first if can_move else index)
            used = repeated + (together if can_move else 0)
        used += row.height
        together += row.height
        if not row.stays_with_next:
            first, together = index + 1, 0
    return breaks
