"""Prints, a JSON line each, the piecewise-constant cases of an outside suite with its oracle TV's error and time.

Usage: python suite-cases.py FOLDER SEED...   FOLDER holds suite.py, which needs SciPy.
"""

import json
import sys
import time

sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
import suite

for seed in sys.argv[2:]:
    for case in suite.cases(int(seed)):
        if case["signal"] not in ("steps", "blocks"):
            continue
        started = time.perf_counter()
        estimate = suite.oracle_tv(case)
        tv = {"seconds": time.perf_counter() - started, "error": suite.nmse_db(case, estimate)}
        arrays = {name: case[name].tolist() for name in ("H", "x", "y")}
        blind = not suite.sees_level(case["H"])
        print(json.dumps({**arrays, "signal": case["signal"], "blind": blind, "tv": tv}), flush=True)
