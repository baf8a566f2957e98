"""Timing helpers for the benchmarks, which are scripts and no tests."""

import os
import subprocess
import sys
import time


def seconds(call, at_least=0.5):
    """The best time of repeated calls."""
    times = []
    while sum(times) < at_least:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def process(*arguments, python=sys.executable):
    """Wall time and processor time in seconds, and the peak memory of the largest process in GB."""
    start = time.perf_counter()
    with subprocess.Popen([python, "-P", *arguments], stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(arguments)} failed")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6


def main(*benchmarks):
    """Run the benchmarks that the command line names, or all."""
    known = {benchmark.__name__: benchmark for benchmark in benchmarks}
    if set(sys.argv[1:]) - set(known):
        sys.exit(f"choose from {', '.join(known)}")
    sys.stdout.reconfigure(line_buffering=True)
    for name in sys.argv[1:] or known:
        print(f"# {name}: {known[name].__doc__}")
        known[name]()
