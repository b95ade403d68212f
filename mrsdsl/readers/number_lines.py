"""Reads lines that hold nothing but numbers, as programs write them."""

import re

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.readers.grid import quote, refusal
from mrsdsl.readers.numbers import MINUS_SIGNS, parse_plain_numbers

_RUN_TOGETHER = re.compile(r"(?<=[\d.])(?=-)")
_PLAIN = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-") | {"\xa0": " "})


def numbers_in(lines: list[str], start: int, end: int, shown: str, width: int = 0) -> Floats:
    """Returns the numbers in lines[start:end]. With a `width` they may touch, in fields of that many characters."""
    joined = "\n".join(" ".join(lines[start:end]).split())
    mark = "." if "." in joined else ","
    if (values := parse_plain_numbers(joined, mark) if joined else np.zeros(0)) is not None:
        return values
    found: list[Floats] = [np.zeros(0)]
    for number, line in enumerate(lines[start:end], start + 1):
        line = line.translate(_PLAIN).rstrip()
        words = _RUN_TOGETHER.sub(" ", line).split()
        if width and any(word.count(".") > 1 for word in words):
            words = " ".join(reversed([line[max(0, at - width) : at] for at in range(len(line), 0, -width)])).split()
        if (values := parse_plain_numbers("\n".join(words), mark) if words else np.zeros(0)) is None:
            word = next(word for word in words if parse_plain_numbers(word, mark) is None)
            raise refusal(shown, number, f"{quote(word)} is not a finite number", "Put the right value there.")
        found.append(values)
    return np.concatenate(found)
