"""Runs Python in a process of its own, which has compiled and loaded no kernel yet."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pcdesk


def run_script(text, folder, **environment):
    """What it prints. The script has no `__main__` guard, like many a user's."""
    script = folder / "script.py"
    script.write_text(textwrap.dedent(text), encoding="utf-8")
    env = os.environ | {"PYTHONPATH": str(Path(pcdesk.__file__).parents[1])} | environment
    done = subprocess.run(
        [sys.executable, script], cwd=folder, env=env, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
