"""Past each limit a clear error comes early, with the memory capped as it is on Binder."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from mssteach import limits

CAPPED = """
import resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
import math, numpy as np, mssteach as mss
from functools import reduce
from pathlib import Path

def units(n, levels=(0, 1), failure=1, repair=9):
    return [mss.Component(f"U{i}", levels, failure * (1 + i / n), repair) for i in range(n)]

def tangle(parts):
    random = np.random.default_rng(0)
    return [[parts[i] for i in random.choice(len(parts), 3, replace=False)] for _ in range(200)]

def grid(n, flow):
    ends = [(i, i + 1) for i in range(n * n) if (i + 1) % n]
    ends += [(i, i + n) for i in range(n * n - n)]
    links = [(*pair, unit) for pair, unit in zip(ends, units(len(ends)))]
    return mss.network(0, n * n - 1, two_way=links, flow=flow)

def written(name, text):
    Path(name).write_text(text)
    return name

pump = mss.Component("pump", [0, 1, 2, 3], 1, 9)
roots = [mss.Component(f"G{i}", [0, math.log(i * i + 2)], 1, 9) for i in range(80)]
started = time.process_time()
try:
    eval(sys.argv[1])
except mss.TooLargeError as error:
    print(time.process_time() - started, error)
else:
    print("done")
"""
ROOTS = "mss.Component(f'G{i}', [0, math.log(i * i + 2)], 1, 9) for i in range(80)"
TOO_LARGE = {
    "direct states": "mss.solve(mss.parallel(units(40)), 1, method='direct')",
    "vast direct states": "mss.solve(mss.parallel(pump.copies(50_000)), 1, method='direct')",
    "lumped states": "mss.solve(mss.parallel(pump.copies(2000)), 1, method='lumped')",
    "stiffness": "mss.solve(mss.parallel(units(14, repair=1e6)), 1e6, method='direct')",
    "terms": f"mss.solve(mss.parallel({ROOTS}))",
    "terms times times": "mss.solve(mss.parallel(pump.copies(3000)), np.linspace(0, 1, 10**5))",
    "times": "mss.solve(pump, np.linspace(0, 1, 10**7))",
    "vast range of times": "mss.solve(pump, range(10**12))",
    "vast row of times": "mss.solve(pump, [range(10**12)])",
    "vast range of levels": "mss.Component('C', range(10**12), 1, 1)",
    "vast range of rates": "mss.Component('C', [0, 1], range(10**12))",
    "endless blocks": "mss.parallel(pump for _ in range(10**12))",
    "long chain": "mss.solve(mss.Component('C', range(10**6), 1, 1))",
    "shared": "mss.solve(mss.series(map(mss.parallel, tangle(units(90)))))",
    "wide flow": "mss.solve(grid(12, flow=True))",
    "wide connection": "mss.solve(grid(14, flow=False))",
    "crews": "mss.solve(mss.parallel(units(40)), method='lumped', repair_crews=1)",
    "function": "mss.solve(mss.structure(max, units(40)))",
    "vectors": "mss.minimal_paths(mss.parallel(units(60)), 30)",
    "classes": "mss.classify(mss.structure(max, units(40)))",
    "interval": "mss.interval_availability(mss.parallel(units(40)), 9, (0, 1))",
    "mean time": "mss.mean_time_to_failure(mss.parallel(units(40)), 9)",
    "coupled": "mss.solve(mss.shared_repair(mss.parallel(units(30))))",
    "coupled twins": "mss.solve(mss.standby(units(1)[0].copies(1500)))",
    "swinging": "mss.solve(mss.Component('C', mttf=mss.Lognormal(1, 1e-3), mttr=1e-3), 1e6)",
    "proof tests": "mss.average_availability(units(1, repair=0)[0].tested(1), 1, 1e9)",
    "design": "mss.design_front([[(u, u.levels[1]) for u in roots[:30]]], 60, mixed=True)",
    "nesting": "reduce(mss.series, units(5000))",
    "copies": "pump.copies(10**12)",
    "events": "mss.simulate(pump, 1e9, runs=1000)",
    "runs": "mss.simulate(pump, 1, runs=10**10)",
    "file size": "mss.load(written('big.csv', 'x' * 30_000_000))",
    "rows": "mss.load(written('long.csv', 'name,capacity,mttf,mttr\\n' + 'a,1,9,1\\n' * 10**6))",
}
JUST_WITHIN = {
    "direct": "mss.solve(mss.parallel(units(19)), 0.01, method='direct')",
    "lumped": "mss.solve(mss.parallel(units(19)), 0.01, method='lumped', repair_crews=1)",
    "connection": "mss.failure_frequency(grid(10, flow=False), 1)",
    "elimination": "mss.solve(mss.parallel(units(13, repair=1e6)), method='direct')",
    "terms": f"mss.solve(mss.parallel(list({ROOTS})[:20]), np.linspace(0, 1, 19)).availability(9)",
    "times": "mss.solve(mss.series(pump.copies(2)), np.linspace(0, 1, 600_000)).availability(2)",
    "coupled": "mss.solve(mss.shared_repair(mss.parallel(units(15))), 0.1)",
    "long": "mss.solve(mss.Component('C', mttf=mss.Weibull(1e3, 3), mttr=1), range(10**6))",
    "one chain": "mss.solve(pump, np.linspace(0, 1, 4_000_000)).availability(2)",
}
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")


def capped(code, folder):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # Each thread reserves addresses.
    command = [sys.executable, "-c", CAPPED, code]
    result = subprocess.run(command, capture_output=True, text=True, cwd=folder, env=environment)
    assert result.returncode == 0, result.stderr[-500:]
    return result.stdout.strip()


@needs_linux
@pytest.mark.parametrize("code", TOO_LARGE.values(), ids=TOO_LARGE)
def test_too_much_is_refused_early_with_a_count_and_advice(code, tmp_path):
    seconds, _, message = capped(code, tmp_path).partition(" ")
    assert re.search(r"\d.*\. \w.{10,}\.$", message), message
    assert float(seconds) < 10  # Processor time, which a busy machine does not stretch.


@needs_linux
@pytest.mark.parametrize("code", JUST_WITHIN.values(), ids=JUST_WITHIN)
def test_work_just_within_a_limit_fits_in_memory(code, tmp_path):
    assert capped(code, tmp_path) == "done"


def test_the_table_of_limits_agrees_with_the_code():
    page = (Path(__file__).parent.parent / "docs/limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| ([\d,e.]+) \| `([A-Z_]+)` \|", page)
    listed = {name: float(value.replace(",", "")) for value, name in rows}
    assert listed == {name: value for name, value in vars(limits).items() if name.isupper()}


def test_every_limit_stands_in_one_module():
    for path in Path(limits.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "check_limit":
                limit = ast.unparse(node.args[1])
                assert "limits." in limit or limit.islower(), f"{path}: {limit}"
