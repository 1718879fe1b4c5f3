from pytest import approx

from pipelines.methods.parts.derailment import derailment_probability
from tests.helpers import PRESET, run_json


def test_the_fault_tree():
    assert derailment_probability({event: 0.001 if event < 8 else 0.5 for event in range(1, 20)}) == approx(
        0.009885, abs=5e-7
    )
    answer = run_json("derailment", *PRESET, "--months", 14.10, "--event", "5=0")
    assert (answer["probability"], answer["missing"]) == (approx(0.0174, abs=5e-5), list(range(6, 20)))
