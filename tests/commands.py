"""Runs the command line in tests."""

import gc
import sys
from typing import NamedTuple

import pytest

from mrsdsl.cli import main


class Done(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def mrsdsl(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder.

    A call such as `mrsdsl("run", "a.mrs")` goes through the real entry point, but starts no new process.
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(gc, "freeze", lambda: None)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["mrsdsl", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit_:
            main()
        return Done(exit_.value.code or 0, *capsys.readouterr())

    return command
