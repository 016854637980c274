"""Kernels that call each other by name are found again by other processes, in any order."""

import os
import subprocess
import sys

from macrobeliefs.numerics.kernel_cache import NOTICE

SCRIPT = """
import sys, numpy as np
from macrobeliefs.numerics import linalg
for name in sys.argv[1:]:
    print(getattr(linalg, name)(*{"identity": [3], "transposed": [np.ones((2, 3))]}[name]).sum())
"""


def run(cache, *kernels):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-c", SCRIPT, *kernels]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return done.stdout.split(), done.stderr.count(NOTICE)


def test_compiling_is_announced_and_happens_once(tmp_path):
    assert run(tmp_path, "identity") == (["3.0"], 1)
    assert run(tmp_path, "transposed") == (["6.0"], 1)  # which calls a stored kernel
    assert run(tmp_path, "transposed", "identity") == (["6.0", "3.0"], 0)
    for file in tmp_path.rglob("*.zeros-*"):
        file.write_bytes(b"damaged")
    assert run(tmp_path, "identity") == (["3.0"], 0)  # its own file holds all that it calls
