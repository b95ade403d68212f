"""Gives an error from a lower layer its place in the source."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from mrsdsl.errors import InputError
from mrsdsl.language.source import Span, refusal


@contextmanager
def blamed_on(span: Span, arguments: Mapping[str, Span] | None = None) -> Iterator[None]:
    """Places any error inside at this span, or at the span in `arguments` of the argument that it names."""
    try:
        yield
    except InputError as error:
        raise refusal((arguments or {}).get(error.argument or "", span), error.cause, error.cure) from None
    except (ArithmeticError, np.linalg.LinAlgError):
        cause = "the numbers here are too large or too small to compute with"
        raise refusal(span, cause, "Check their units and exponents.") from None
    except MemoryError:
        raise refusal(span, "there is not enough memory for this", "Use fewer modes, supports or points.") from None
