import csv
import io
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

from mrsdsl.analyses.methods.rsa.calculation import UniformAnalysis
from mrsdsl.graph import evaluation
from mrsdsl.graph.dependencies import title_of
from mrsdsl.resources import shipped

SPAN = shipped("cases") / "single_span.mrs"
SHEET = """
loads = read("loads.csv")
L = 10 m
factor = 1
tag = "a"
w = sum(loads.w) * factor
M = w * L^2 / 8 -> kN*m
root = sqrt(L / (1 m) - 5)
fits = M < 120 kN*m
both = [M, 2 * M]
label = tag
"""


@pytest.fixture
def sheet(mrsdsl):
    Path("loads.csv").write_text("w [kN/m]\n3\n5\n")
    Path("a.mrs").write_text(SHEET)
    return "a.mrs"


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def test_every_combination_in_si_under_bare_names(mrsdsl, sheet):
    vary = ["--vary", "L=[1000, 2000] cm", "--vary", "factor=[1, 1 / 3]"]
    assert mrsdsl("sweep", sheet, *vary, "--show", "M,fits", "--show", "both", "-o", "out.csv").code == 0
    header, *body = rows(Path("out.csv").read_text())
    assert header == ["L", "factor", "M", "fits", "both[1]", "both[2]"]
    assert [row[3] for row in body] == ["true", "true", "false", "false"]
    assert [[float(row[at]) for at in (0, 1, 2, 5)] for row in body] == [
        pytest.approx([L, f, 1000 * f * L**2, 2000 * f * L**2], rel=1e-15) for L in (10, 20) for f in (1, 1 / 3)
    ]


def test_a_point_is_what_a_whole_run_gives(mrsdsl):
    done = mrsdsl("sweep", SPAN, "--vary", "L=[80, 100] m", "--vary", "V=[300, 900] m/s", "--show", "mid,quarter")
    body = rows(done.out)[1:]
    assert len(body) == 4
    for L, V, *shown in body:
        run = mrsdsl("run", SPAN, "--set", f"L={L} m", "--set", f"V={V} m/s", "--json", "--no-report")
        cells = json.loads(run.out)["cells"]
        assert list(map(float, shown)) == pytest.approx([cells["mid"]["value"], cells["quarter"]["value"]], rel=1e-12)


def test_only_what_follows_from_a_change_is_evaluated_again(mrsdsl, monkeypatch):
    seen, original = [], evaluation.Run._row
    monkeypatch.setattr(
        evaluation.Run, "_row", lambda run, node, book: seen.append(title_of(node)) or original(run, node, book)
    )
    assert mrsdsl("sweep", SPAN, "--vary", "V=[300, 600, 900] m/s", "--show", "mid").code == 0
    assert [seen.count(name) for name in ("deck", "M_mid", "quarter", "spatial", "mid")] == [1, 1, 1, 4, 4]


def test_an_analysis_written_out_twice_runs_once_at_a_point(mrsdsl, monkeypatch):
    twice = "a = rsa(deck, quake)[M_mid].peak\nb = rsa(deck, quake)[M_quarter].peak\n"
    Path("a.mrs").write_text(SPAN.read_text("utf-8") + twice, "utf-8")
    methods, original = [], UniformAnalysis.prepare
    monkeypatch.setattr(
        UniformAnalysis, "prepare", lambda analysis: methods.append(analysis.method.name) or original(analysis)
    )
    assert mrsdsl("sweep", "a.mrs", "--vary", "L=[80, 90] m", "--show", "a,b").code == 0
    assert methods.count("rsa") == 3  # the file as it stands, and each point


def test_a_failed_point_is_marked_and_the_rest_go_on(mrsdsl, sheet):
    done = mrsdsl("sweep", sheet, "--vary", "L=[9, 1, 14] m", "--show", "root,M")
    header, first, failed, last = rows(done.out)
    assert done.code == 1
    assert header == ["L", "root", "M", "error"]
    assert (first, last) == (["9.0", "2.0", "81000.0", ""], ["14.0", "3.0", "196000.0", ""])
    assert failed[:3] == ["1.0", "", "1000.0"]
    assert failed[3].startswith("a.mrs:8:")
    assert "1 of 3 points failed" in done.err


def test_a_text_is_no_formula_in_the_csv_or_the_workbook(mrsdsl, sheet):
    arguments = ["sweep", sheet, "--vary", 'tag=["=1+1", "b,c"]', "--show", "label"]
    assert rows(mrsdsl(*arguments).out)[1:] == [["'=1+1"] * 2, ["b,c"] * 2]
    assert mrsdsl(*arguments, "-o", "out.xlsx").code == 0
    cells = [cell for row in openpyxl.load_workbook("out.xlsx")["Sweep"].iter_rows() for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s", "s"]


def test_the_workbook_and_the_page_have_a_chart_for_each_result(mrsdsl, sheet):
    arguments = ["sweep", sheet, "--vary", "L=[1, 10, 20] m", "--vary", "factor=[1, 2]", "--show", "M,root", "-o"]
    assert mrsdsl(*arguments, "out.xlsx").code == mrsdsl(*arguments, "out.html").code == 1
    book = openpyxl.load_workbook("out.xlsx")
    assert (20, 2, 800) in {row[:3] for row in book["Sweep"].iter_rows(values_only=True)}
    assert [len(chart.series) for chart in book["Charts"]._charts] == [2, 2]
    assert Path("out.html").read_text("utf-8").count("<svg") == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary", "Ll=[1, 2] m", "--show", "M"], "no cell 'Ll'"),
        (["--vary", "L=[6, 7] m", "--show", "Mm"], "no cell 'Mm'"),
        (["--vary", "L=[6, 7]", "--show", "M"], "with its unit"),
        (["--vary", "L=[6, 7", "--show", "M"], "--vary"),
        (["--vary", "L=[]", "--show", "M"], "empty"),
        (["--vary", "L=[6] m", "--show", "loads"], "cannot be shown"),
        (["--vary", "L=[6] m", "--set", "L=7 m", "--show", "M"], "both set and varied"),
        (["--vary", "L=range(999) * 1 m", "--vary", "factor=range(999)", "--show", "M"], "at most 100,000"),
        (["--vary", "L=[6] m", "--show", "M", "-o", "loads.csv"], "overwrite"),
        (["--vary", "L=[6] m", "--show", "M", "-o", "none/out.csv"], "no folder"),
    ],
)
def test_a_sweep_is_refused(mrsdsl, sheet, arguments, words):
    done = mrsdsl("sweep", sheet, *arguments)
    assert (done.code, done.out) == (2, "")
    assert words in done.err


MANY = ["--vary", "L=range(1 m, 12 m, count = 12)", "--show", "M,root"]


def test_several_processes_give_the_same(mrsdsl, sheet):
    assert mrsdsl("sweep", sheet, *MANY, "--jobs", 2) == mrsdsl("sweep", sheet, *MANY)


def test_dask_gives_the_same(mrsdsl, sheet, tmp_path):
    distributed = pytest.importorskip("distributed")
    alone = mrsdsl("sweep", sheet, *MANY)
    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=1,
        threads_per_worker=2,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    ) as cluster:
        assert mrsdsl("sweep", sheet, *MANY, "--scheduler", cluster.scheduler_address)[:2] == alone[:2]


def test_a_scheduler_address_that_makes_no_sense_is_refused(mrsdsl, sheet):
    pytest.importorskip("distributed")
    done = mrsdsl("sweep", sheet, *MANY, "--scheduler", "nonsense://127.0.0.1:1")
    assert done.code == 2
    assert "cannot run on the scheduler" in done.err


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process group")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_leaves_no_file(tmp_path, jobs):
    vary = ["--vary", "L=range(50 m, 150 m, count = 5000)", "--vary", "M_Rd=[1] MN*m"]
    command = [sys.executable, "-m", "mrsdsl", "sweep", SPAN, *vary, "--show", "mid", "--jobs", jobs, "-o", "out.csv"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        assert "depends on 'M_Rd'" in process.stderr.readline()  # said just before the work starts
        time.sleep(0.5)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, "")
    assert not list(tmp_path.iterdir())
