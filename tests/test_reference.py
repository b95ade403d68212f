from pathlib import Path

from mrsdsl.catalogue import BUILTINS


def test_help_covers_every_built_in(mrsdsl):
    overview = mrsdsl("help").out
    for name, builtin in BUILTINS.items():
        assert name in overview and builtin.help
        assert mrsdsl("help", name).out.startswith(name)
    assert "[response].uniform" in mrsdsl("help", "mrs").out
    assert "kip" in mrsdsl("help", "units").out
    assert "Did you mean 'loh_yeh'?" in mrsdsl("help", "lohyeh").err


def test_the_reference_page_is_in_step(mrsdsl):
    assert mrsdsl("help", "--markdown").out == (Path(__file__).parents[1] / "docs" / "reference.md").read_text("utf-8")
