#!/usr/bin/env python3
"""Compares `facepaint trace --json` with worked cases. Usage: check_trace_cases.py BINARY CASES.json"""

import json
import subprocess
import sys
from pathlib import Path

TOLERANCE = 1e-4


def agrees(got: object, want: object) -> bool:
    if isinstance(got, list) and isinstance(want, list):
        return len(got) == len(want) and all(abs(a - b) <= TOLERANCE for a, b in zip(got, want))
    return got == want


def main(binary: str, cases_file: str) -> int:
    cases, failed = json.loads(Path(cases_file).read_text()), 0
    for case in cases:
        got = json.loads(subprocess.check_output([binary, "trace", "--json", *case["args"]]))
        wrong = {key: got[key] for key, want in case["expected"].items() if not agrees(got[key], want)}
        if wrong:
            failed += 1
            print(f"{case['args']}: got {wrong}")
    print(f"{len(cases) - failed} passed, {failed} failed")
    return int(failed > 0 or not cases)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
