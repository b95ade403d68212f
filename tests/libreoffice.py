"""LibreOffice recalculates workbooks, as an independent reference."""

import os
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

# In CI nothing skips: without LibreOffice these tests fail.
needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice") and not os.environ.get("CI"), reason="needs LibreOffice (soffice)"
)
needs_gnumeric = pytest.mark.skipif(
    not shutil.which("ssconvert") and not os.environ.get("CI"), reason="needs Gnumeric (ssconvert)"
)


def convert(paths, folder, suffix="xlsx"):
    profile = (Path(folder) / "profile").resolve().as_uri()
    command = ["soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to", suffix, "--outdir", folder]
    subprocess.run([*map(str, command), *map(str, paths)], capture_output=True, timeout=600, check=True)
    return [Path(folder) / f"{path.stem}.{suffix}" for path in paths]


def recalculate(paths, folder):
    """Returns copies in `folder` whose every formula LibreOffice has computed, after openpyxl dropped the results."""
    stripped = Path(folder) / "stripped"
    stripped.mkdir(parents=True, exist_ok=True)
    for path in paths:
        openpyxl.load_workbook(path).save(stripped / path.name)
    return convert([stripped / path.name for path in paths], folder)
