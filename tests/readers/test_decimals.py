"""The quick parser is compared with float(), bit for bit."""

import itertools

import numpy as np
import pytest

from mrsdsl.readers.decimals import short_decimals


def by_float(text):
    try:
        return np.array([float(line) for line in text.split("\n")]).tobytes()
    except ValueError:
        return None


def quickly(text):
    values = short_decimals(text.encode())
    return None if values is None else values.tobytes()


def test_every_short_text_is_read_or_refused_as_float_does():
    for length in range(6):
        for text in map("".join, itertools.product("07.e-+\n", repeat=length)):
            assert quickly(text) == by_float(text), repr(text)


@pytest.mark.parametrize("form", [".6g", ".14e", "+.7e", ".10g"])
@pytest.mark.parametrize("span", [3, 30, 320])
def test_numbers_of_every_size(form, span):
    rng = np.random.default_rng(span)
    values = rng.normal(size=5000) * 10.0 ** rng.integers(-span, min(span, 300), 5000)
    text = "\n".join(format(value, form) for value in values)
    assert quickly(text) == by_float(text) is not None


@pytest.mark.parametrize("text", ["1e2e3", "1.5\n9007199254740993", "1e" + "9" * 30])
def test_what_it_cannot_do_exactly_is_left_to_float(text):
    assert quickly(text) is None
