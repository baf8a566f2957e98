"""Threads, forks, Ctrl-C and files."""

import json
import os
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import qscalg
from qscalg.errors import CheckpointError
from qscalg.runs.checkpoint import checksum

ROOT = Path(__file__).parents[2]


def output_of(program):
    done = subprocess.run([sys.executable, "-P", "-c", program], capture_output=True, text=True, timeout=100)
    return done.returncode, done.stdout, done.stderr


WITH_THREADS = """
import flint, os, qscalg
from qscalg.spectrum import exact
flint.ctx.threads = 2
os.register_at_fork(before=lambda: print("forked"))
expected = qscalg.gamma(2, 5)
exact._TABLE_WEIGHT = 5
print(qscalg.gamma(2, 5, jobs=2) == expected, flint.ctx.threads)
"""


@pytest.mark.further
def test_a_process_with_threads_is_not_forked():
    assert output_of(WITH_THREADS) == (0, "True 2\n", "")


USERS_FORK = """
import flint, os, threading, qscalg
inside, leave = threading.Event(), threading.Event()
def hold(stage, done, total):
    inside.set()
    leave.wait()
thread = threading.Thread(target=qscalg.numerical_gamma, args=(2, 2), kwargs={"progress": hold, "jobs": 2})
thread.start()
inside.wait()
if not os.fork():
    print(flint.ctx.prec, qscalg.numerical_gamma(2, 6, 3, jobs=2).gamma[0], flush=True)
    os._exit(0)
os.wait()
leave.set()
"""


def test_a_users_fork_does_not_wait_for_a_computation():
    assert output_of(USERS_FORK)[:2] == (0, "53 12.0\n")


def test_no_task_stays_queued_after_ctrl_c():
    submitted, release = [], threading.Event()

    class Recording(ThreadPoolExecutor):
        def submit(self, *call):
            submitted.append(super().submit(*call))
            return submitted[-1]

    def interrupt(stage, done, total):
        raise KeyboardInterrupt

    with Recording(1) as pool:
        pool.submit(release.wait, 60)
        with pytest.raises(KeyboardInterrupt):
            qscalg.reconstruct(3, scheduler=pool, progress=interrupt)
        release.set()
    assert len(submitted) > 3
    assert all(future.cancelled() for future in submitted[1:])


AT_START = """
import runpy, signal, sys
class Interrupt:
    def find_spec(self, name, path, target=None):
        if name in ("flint", "gmpy2", "attrs", "argparse"):
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
runpy.run_module("qscalg", run_name="__main__")
"""


def test_ctrl_c_during_start_up():
    assert output_of(AT_START) == (130, "", "qscalg: interrupted\n")


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_saved_file_keeps_its_mode(tmp_path, mode):
    (path := tmp_path / "result.json").touch()
    path.chmod(mode)
    qscalg.save(qscalg.zeta(3), path)
    assert (path.stat().st_mode & 0o777, qscalg.load(path, object)) == (mode, qscalg.zeta(3))


@pytest.mark.parametrize("record", [["quaternion", 1], ["q", "1"], [], ["q", "x", "1"]])
def test_an_unknown_record_names_its_file_and_its_writer(tmp_path, record):
    qscalg.gamma(2, 2, checkpoint=tmp_path)
    document = json.loads((path := tmp_path / "solve-1.form.json").read_text())
    assert document["written_by"] == f"qscalg {qscalg.__version__}"
    del document["sha256"]
    document |= {"record": record, "written_by": "qscalg 9.0"}
    path.write_text(json.dumps(document | {"sha256": checksum(document)}))
    with pytest.raises(CheckpointError, match=r"solve-1.form.json .* written by qscalg 9.0; .*remove it"):
        qscalg.gamma(2, 2, checkpoint=tmp_path)
    path.unlink()
    assert qscalg.gamma(2, 2, checkpoint=tmp_path).gamma == (12, -48)


def test_the_kernels_refuse_a_short_long():
    line = [*sysconfig.get_config_var("CC").split(), "-fsyntax-only", "-xc", ROOT / "kernels" / "word_size.h"]
    assert subprocess.run(line, check=False).returncode == 0
    assert "64-bit long" in subprocess.run([*line, "-Dlong=int"], capture_output=True, text=True).stderr


HEADERS_OF = """
import runpy, sys, types
from unittest.mock import Mock
sys.modules.update(dict.fromkeys(["Cython", "Cython.Build", "setuptools", "setuptools.command"], Mock()))
sys.modules["setuptools.command.sdist"] = Mock(sdist=object)
sys.modules["gmpy2"] = Mock(__file__=sys.argv[1] + "/gmpy2/__init__.py")
sys.prefix = sys.base_prefix = sys.argv[1]
runpy.run_path("setup.py")
"""


def test_a_gmpy2_without_headers_uses_those_of_the_system_or_says_what_to_install(tmp_path):
    def build():
        environment = os.environ | {"CC": "cc", "CPPFLAGS": f"-nostdinc -I{tmp_path / 'system'}"}
        line = [sys.executable, "-P", "-c", HEADERS_OF, tmp_path]
        return subprocess.run(line, cwd=ROOT, env=environment, capture_output=True, text=True)

    assert "needs gmp.h" in (message := build().stderr)
    assert "libmpc-dev" in message
    (tmp_path / "system").mkdir()
    for name in ("gmp.h", "mpfr.h", "mpc.h"):
        (tmp_path / "system" / name).touch()
    assert build().returncode == 0
