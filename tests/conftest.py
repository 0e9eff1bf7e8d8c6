import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def run():
    """`run("test", "2 6; 7 2", status=0)` starts the real command and returns its output."""

    def run(*arguments, status=0, **options):
        done = subprocess.run(
            [sys.executable, "-m", "exactm", *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            timeout=300,
            **options,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run
