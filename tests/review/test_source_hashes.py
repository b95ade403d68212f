"""A stored source is compared with the hash of its file, however that file spelt its text."""

import hashlib
from pathlib import Path

import pytest
from editing import rewritten
from hypothesis import given
from hypothesis import strategies as st

from mrsdsl.graph import program
from mrsdsl.readers.files import LoadedFile
from mrsdsl.readers.text import decode
from mrsdsl.readers.text_forms import form_of, gives_hash

ENDS = st.sampled_from(["\n", "\r\n", "\r", "\u2028"])
MIXED = b"a = 1\r\nb = 2\nc = 3\r\nd = 4\ne = 5\r\n"


@given(
    st.lists(st.tuples(st.sampled_from(["a = 1", "é = 2 # ×", " "]), ENDS), min_size=1, max_size=6),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
    st.sampled_from(["", "last = 1", "\x1a", "\x1a\x1a\r\n"]),
)
def test_any_spelling_gives_its_hash_and_no_other_text_does(lines, encoding, ending):
    content = ("x = 10\n" + "".join(line + end for line, end in lines) + ending).encode(encoding)
    digest = hashlib.sha256(content).hexdigest()
    text = decode(LoadedFile(Path(), "a.mrs", content, digest)).text
    form = form_of(content, text)
    assert gives_hash(text, form, digest)
    assert not gives_hash(text.replace("10", "11"), form, digest)


@pytest.mark.parametrize("content", [MIXED, "é = 1\r\n\x1a".encode("cp1252"), "a = 1\n".encode("utf-16") + b"\x1a"])
def test_an_odd_file_verifies_without_itself(mrsdsl, content):
    Path("a.mrs").write_bytes(content)
    assert mrsdsl("run", "a.mrs").code == 0
    Path("a.mrs").unlink()
    assert mrsdsl("verify", "a.xlsx").code == 0


def test_where_no_form_was_recorded_the_file_itself_vouches_for_the_text(mrsdsl, monkeypatch):
    """Release 0.1.0 recorded none."""
    monkeypatch.setattr(program, "form_of", lambda content, text: "")
    Path("a.mrs").write_bytes(MIXED)
    assert mrsdsl("run", "a.mrs").code == 0
    assert mrsdsl("verify", "a.xlsx").code == 0
    rewritten(Path("a.xlsx"), "sharedStrings", b"e = 5", b"e = 5 # checked")
    assert "does not have the hash" in mrsdsl("verify", "a.xlsx").out
