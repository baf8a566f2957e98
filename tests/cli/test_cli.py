import json
import os
import signal
import subprocess
import sys

import pytest

import qscalg
from qscalg.cli import main


@pytest.fixture
def run(capsys):
    def call(line, *more):
        status = main([*line.split(), *map(str, more)])
        return status, *capsys.readouterr()

    return call


def test_the_installed_command(start):
    script = os.path.join(os.path.dirname(sys.executable), "qscalg")
    output = subprocess.check_output([script, "gamma", "--spin", "2", "--loops", "6", "--quiet"], text=True)
    assert output == start("gamma --spin 2 --loops 6").communicate()[0] == f"{qscalg.gamma(2, 6)}\n"


@pytest.mark.parametrize(
    "line",
    [
        "gamma --spin 4 --loops 2",
        "gamma --spin 4 --loops 2 --method dictionary",
        "gamma --spin 4 --loops 2 --rational-part",
        "derive --loops 2 --at 4",
        "formula --loops 2 --at 4",
        "formula --loops 2 --at 4 --recompute --jobs 1",
    ],
)
def test_every_way_to_one_value(run, line):
    status, output, _ = run(f"{line} --format json")
    document = json.loads(output)
    assert (status, document["spin"], document["loops"]) == (0, 4, 2)
    assert document["gamma"] == [{"1": "50/3"}, {"1": "-1850/27"}]
    _, output, message = run(line)
    assert output == "gamma(4) = 50/3 g^2\n    - 1850/27 g^4\n"
    assert "derived" in message or "fitted" in message


def test_digits(run):
    assert json.loads(run("gamma --spin 4 --loops 2 --digits 5 --format json")[1])["gamma"] == [
        "16.667",
        "-68.519",
    ]


@pytest.mark.parametrize("basis", ["binomial", "harmonic"])
def test_the_derived_and_the_stored_formula_have_the_same_terms(run, basis):
    derived, stored = (
        json.loads(run(f"{name} --loops 2 --basis {basis} --format json")[1])
        for name in ("derive", "formula")
    )
    assert (derived["basis"], derived["terms"]) == (basis, stored["terms"])


@pytest.mark.parametrize("dialect", ["mathematica", "form"])
def test_evaluate_reads_what_formula_writes(run, tmp_path, dialect):
    (tmp_path / "gamma").write_text(run(f"formula --loops 4 --basis harmonic --format {dialect}")[1])
    assert run("evaluate --at 8", tmp_path / "gamma")[1] == run("gamma --spin 8 --loops 4")[1]


def test_a_saved_derivation_is_used(run, tmp_path):
    first = run("derive --loops 2 --format latex --save", tmp_path / "d.json")
    assert first == run("derive --format latex --load", tmp_path / "d.json")
    assert r"S_{1} g^{2}" in first[1]


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("", "COMMAND"),
        ("gamma --spin 2", "--loops"),
        ("gamma --spin 3 --loops 2", "no such state"),
        ("gamma --spin -2 --loops 2", "-2"),
        ("gamma --spin 2.5 --loops 2", "'2.5' is not an integer"),
        ("gamma --spin 2 --loops 0", "at least 1"),
        ("gamma --spin 2 --loops 99", "limited to"),
        ("gamma --spin 2 --loops 2 --format maple", "maple"),
        ("gamma --spin 2 --loops 2 --digits 5 --rational-part", "leave out"),
        ("derive --loops 4 --at 3", "odd"),
        ("derive --loops 4 --save /no/such/folder/d.json", "cannot write"),
        ("derive --loops 4 --save .", "cannot write"),
        ("formula --loops 9", "limited to 8"),
        ("formula --loops 2 --jobs 2", "--recompute"),
        ("formula --loops 2 --recompute --scheduler tcp://127.0.0.1:port", "HOST:PORT"),
        ("evaluate missing.m --at 2", "missing.m"),
        ("evaluate . --at 2", "directory"),
    ],
)
def test_a_bad_request_gets_one_line_and_status_two(run, line, text):
    status, output, message = run(line)
    assert (status, output, message.count("\n")) == (2, "", 1)
    assert text in message


def test_long_work_shows_progress_and_stops_on_ctrl_c(start):
    with start("gamma --spin 1000 --loops 9") as process:
        lines = [process.stderr.readline(), process.stderr.readline()]
        process.send_signal(signal.SIGINT)
        output, message = process.communicate(timeout=60)
    assert lines[0].startswith("this will take about")
    assert "%" in lines[1]
    assert (process.returncode, output) == (130, "")
    assert message.endswith("qscalg: interrupted\n")


def test_a_closed_pipe_is_silent(start):
    with start("formula --loops 7 --quiet") as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 141)


def document(run, line, *more):
    status, output, message = run(f"{line} --format json --quiet", *more)
    assert (status, message) == (0, "")
    return json.loads(output)


def test_states_and_their_gamma(run):
    listed = document(run, "states --twist 4 --spin 2")["states"]
    assert listed[0] == {"modes": [1, 0, 1], "one_loop": "5.52786404500042"}
    assert document(run, "gamma --twist 4 --spin 2 --loops 1 --state 0,2,0")["gamma"] == [{"1": ["10", "2"]}]
    status, _, message = run("gamma --twist 4 --spin 2 --loops 1 --state 1,1,0")
    assert status == 2
    assert "divisible" in message


def test_functions(run):
    values = document(run, "functions --spin 4 --loops 2 --point 0.75+0.25i --digits 3")
    assert (values["point"], values["P"][0]) == (["0.75", "0.25"], [["0", "0"], ["1.28", "-0.96"]])
    assert [len(values[name]) for name in ("P", "P_tilde", "mu")] == [4, 4, 5]


@pytest.mark.parametrize("command", ["formula", "derive"])
def test_a_complex_spin(run, command):
    assert document(run, f"{command} --loops 1 --at=-1/2 --digits 6")["gamma"] == [["-11.0904", "0"]]
    for spin in ("3", "0.5+2i"):
        status, _, message = run(f"{command} --loops 1 --at {spin}")
        assert (status, "--digits" in message) == (2, True)


def test_expand(run):
    terms = document(run, "expand --around 0 --loops 1 --through 1")["terms"]
    assert terms == [{"loop": 1, "power": 1, "log": 0, "value": {"z2": "8"}}]
    terms = document(run, "expand --around infinity --loops 1 --through 0 --twist 3 --digits 4")["terms"]
    assert [(term["log"], term["value"]) for term in terms] == [(1, "8.000"), (0, "-5.545")]
    assert run("expand --around -1 --loops 1 --through 0")[1].startswith("gamma(S) = -8 g^2/(S + 1)")


def test_evaluate_with_symbols_and_at_odd_spins(run, tmp_path):
    (path := tmp_path / "qq.h").write_text("L gqq = 4*cf*S(R(-1),N);")
    exact = document(run, "evaluate --at 3 --set cf=3/4", path)
    assert (exact["quantity"], exact["constant"]) == ("gqq", {"1": "-5/2"})
    odd = document(run, "evaluate --at 3 --set cf=3/4 --digits 3 --continue-from odd", path)
    assert (odd["quantity"], odd["constant"]) == ("gqq", ["-2.50", "0"])
    assert "--set cf=VALUE" in run("evaluate --at 3", path)[2]
    assert "in the value of cf" in run("evaluate --at 3 --set cf=4/", path)[2]
    assert "add --digits" in run("evaluate --at 3 --set cf=1 --continue-from even", path)[2]
    assert "SYMBOL=VALUE" in run("evaluate --at 3 --set cf", path)[2]
