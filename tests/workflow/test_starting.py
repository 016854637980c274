"""Scripts that are forked from the server."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from macrobeliefs.workflow.starting import _forked


@pytest.mark.skipif(sys.platform != "linux", reason="other systems start Python anew")
def test_scripts_that_start_and_end_together_keep_their_own_exit_status(tmp_path):
    def status(number):
        (file := tmp_path / f"{number}.py").write_text(f"raise SystemExit({number % 3})")
        try:
            return 0 if _forked(str(file)) else None
        except subprocess.CalledProcessError as error:
            return error.returncode

    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(status, range(24))) == [number % 3 for number in range(24)]
