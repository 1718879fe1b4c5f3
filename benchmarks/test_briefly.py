import subprocess
import sys
from pathlib import Path


def test_a_tiny_benchmark_runs_and_its_answers_agree():
    """The benchmark exits with an error where row counts or likelihoods disagree."""
    arguments = "--rows 5000 --units 5000 --repeats 1 --parts loads weibull"
    command = [sys.executable, "-m", "benchmarks", *arguments.split()]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    for result in ("load, ", "week, ", "verdict and fit", "scipy", "fastest peer"):
        assert result in done.stdout


def test_two_weeks_of_the_soak_end_with_the_events_of_a_clean_load():
    command = [sys.executable, "-m", "benchmarks.soak", "2", "1"]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "| refresh | 0 | 0 |" not in done.stdout
