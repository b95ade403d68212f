"""Files are found by name, loaded as bytes and decoded to text."""

import os
from pathlib import Path

import pytest

from mrsdsl.errors import InputError
from mrsdsl.readers import files
from mrsdsl.readers.files import LoadedFile, load
from mrsdsl.readers.text import decode


def decoded(content):
    return decode(LoadedFile(Path("a.mrs"), "a.mrs", content, ""))


def test_the_digest_is_the_published_one_for_abc(tmp_path):
    (tmp_path / "a").write_bytes(b"abc")
    assert load(tmp_path / "a", "a").sha256.startswith("ba7816bf8f01cfea")


def test_a_missing_file_suggests_a_near_name(tmp_path):
    (tmp_path / "Spectrum.csv").touch()
    with pytest.raises(InputError, match="no file") as refused:
        load(tmp_path / "spectum.csv", "spectum.csv")
    assert "Spectrum.csv" in refused.value.cure


def test_a_name_with_nul_is_refused(tmp_path):
    with pytest.raises(InputError, match="no file name can have"):
        load(tmp_path / "a\0", "a\0")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="device or a pipe"):
        load(tmp_path / "pipe", "pipe")


def test_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 3)
    (tmp_path / "a").write_bytes(b"abcd")
    with pytest.raises(InputError, match="larger than the limit"):
        load(tmp_path / "a", "a")


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_changes_only_in_its_line_ends(encoding, mark):
    result = decoded(f"{mark}ζ =\u00a0−5 %\r\nb = 2\rc = 3\n\x1a".encode(encoding))
    assert (result.text, result.notes) == ("ζ =\u00a0−5 %\nb = 2\nc = 3\n", ())


def test_a_code_page_is_told():
    result = decoded("m/s²".encode("cp1252"))
    assert result.text == "m/s²"
    assert "Windows-1252" in result.notes[0]


@pytest.mark.parametrize(("content", "words"), [(b"PK\x03\x04rest", "workbook"), (b"a = 1\nb\x01", "line 2.*binary")])
def test_binary_files_are_refused(content, words):
    with pytest.raises(InputError, match=words):
        decoded(content)
