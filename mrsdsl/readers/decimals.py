"""Parses a long column of short decimals in half the time that float() takes, and to the same bits.

A whole number of up to 15 digits and a power of ten up to 22 are both exact in a float, so one product or quotient
of them is correctly rounded (Clinger 1990).
"""

import numpy as np

from mrsdsl.engine.arrays import Floats

_MOST_DIGITS = 15
_TENS = np.array([float(10**power) for power in range(23)])
_LINE_END, _E, _POINT, _PLUS, _MINUS = b"\ne.+-"


def short_decimals(text: bytes) -> Floats | None:
    """Parses lines that hold only digits, signs, points and "e". Returns None unless each is a short enough number."""
    codes = np.frombuffer(text + b"\n", np.uint8)
    # A part is a line, or what stands on either side of its "e".
    ends = np.flatnonzero((codes == _LINE_END) | (codes == _E))
    starts, points = np.append(0, ends[:-1] + 1), np.flatnonzero(codes == _POINT)
    is_sign, is_exponent = (codes == _PLUS) | (codes == _MINUS), codes[starts - 1] == _E
    pointed = np.searchsorted(ends, points)
    point_counts = np.bincount(pointed, minlength=len(ends))
    digits = ends - starts - is_sign[starts] - point_counts
    if not (
        1 <= digits.min() <= digits.max() <= _MOST_DIGITS
        and np.count_nonzero(is_sign) == np.count_nonzero(is_sign[starts])
        and (point_counts + is_exponent).max() <= 1
        and (codes[ends[is_exponent]] == _LINE_END).all()
    ):
        return None
    whole = np.fromstring(text.replace(b".", b"").replace(b"e", b"\n"), np.int64, sep="\n")
    powers = np.zeros(len(ends), np.int64)
    powers[pointed] = points + 1 - ends[pointed]
    powers[np.flatnonzero(is_exponent) - 1] += whole[is_exponent]
    whole, powers, starts = whole[~is_exponent], powers[~is_exponent], starts[~is_exponent]
    scale = _TENS.take(np.abs(powers), mode="clip")
    values = np.where(powers < 0, whole / scale, whole * scale)
    values[(whole == 0) & (codes[starts] == _MINUS)] = -0.0
    for at in np.flatnonzero(np.abs(powers) >= len(_TENS)):
        values[at] = float(text[starts[at] : starts[at] + 2 * _MOST_DIGITS + 5].partition(b"\n")[0])
    return values
