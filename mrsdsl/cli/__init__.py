"""The command line."""

import gc
import os
import sys

from mrsdsl.errors import InputError
from mrsdsl.language.source import Refusal

REFUSED = 2
BUG = 3
INTERRUPTED = 130


def main() -> None:
    # Most of a short run is importing, which makes many objects and little garbage.
    gc.set_threshold(200_000, 20, 50)
    try:
        _dispatch()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        gc.freeze()  # spares the interpreter a last sweep of everything as it exits


def _dispatch() -> None:
    from mrsdsl.cli.app import app
    from mrsdsl.cli.console import complain, explained, progress_bar
    from mrsdsl.state import progress

    try:
        with progress.shown_by(progress_bar if sys.stderr.isatty() else None):
            app(prog_name="mrsdsl")
    except Exception as error:
        is_refusal = isinstance(error, Refusal | InputError)
        if not is_refusal and os.environ.get("MRSDSL_DEBUG"):
            raise
        complain(explained(error))
        sys.exit(REFUSED if is_refusal else BUG)
