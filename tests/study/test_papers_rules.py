"""The rules that give verdicts and decide claims, on figures that can be checked by hand."""

import numpy as np
import pytest

from pymoo_ext.study.papers._claims import Claim, decide
from pymoo_ext.study.papers._verdicts import Cell


def cell(values, mean="10.00", sd="1", algorithm="A", problem="p", **more):
    return Cell("1", "m", problem, algorithm, mean, sd, values=np.array(values, float), **more)


@pytest.mark.parametrize(
    ("values", "settings", "verdict"),
    [
        # One run against 100: 3 sqrt(1/100 + 1) + 0.01 = 3.025.
        ([13.02], {}, "matched"),
        ([13.03], {}, "worse"),
        ([6.97], {}, "better"),
        ([6.97], {"goal": np.inf}, "worse"),
        # Four runs: 3 sqrt(1/100 + 1/4) + 0.01 = 1.540.
        ([11.5] * 4, {}, "matched"),
        ([11.6] * 4, {}, "worse"),
        ([10, 20], {}, "worse"),
        ([1, np.inf], {}, "worse"),
        # Rounding alone.
        ([-1.061e-3], {"mean": "-1.07E-03", "sd": "0"}, "matched"),
        ([-1.059e-3], {"mean": "-1.07E-03", "sd": "0"}, "worse"),
        # No deviation: 5% of 120, and one unit.
        ([113.1], {"mean": "120", "sd": "", "goal": 100}, "matched"),
        ([112.9], {"mean": "120", "sd": "", "goal": 100}, "better"),
        ([70], {"mean": "120", "sd": "", "goal": 100}, "worse"),
        ([10], {"limit": 10.009}, "matched"),
        ([10], {"limit": 10.011}, "impossible"),
        ([10], {"limit": 9.98, "goal": np.inf}, "impossible"),
        ([], {"limit": 11, "exempt": "quoted"}, "impossible"),
        ([], {"exempt": "quoted"}, "quoted"),
        ([99], {"exempt": "not comparable"}, "not comparable"),
        ([], {}, "not run"),
    ],
)
def test_verdicts(values, settings, verdict):
    assert cell(values, paper_runs=100, **settings).verdict == verdict


@pytest.mark.parametrize(
    ("duels", "needed", "outcome"),
    [
        # With one run a side, a lead is clear beyond 3 sqrt(2) = 4.24.
        ([([0], [4.3]), ([0], [4.3])], 2, "held"),
        ([([0], [4.3]), ([0], [4.2])], 2, "undecided"),
        ([([0], [4.3]), ([4.3], [0])], 2, "did not hold"),
        ([([0], [4.3]), ([4.3], [0])], 1, "held"),
        ([([0], [4.3]), ([0], [])], 2, "undecided"),
        ([([0], [])], 1, "not run"),
        # One far run hides the lead from the means; ranks show it from four runs on.
        ([([0, 0.1, 0.2], [1, 2, 90])], 1, "undecided"),
        ([([0, 0.1, 0.2, 0.3], [1, 2, 3, 90])], 1, "held"),
        # No loss.
        ([([0], [0])], 0, "undecided"),
        ([([0] * 5, [0] * 5)], 0, "held"),
        ([([0] * 5, [0] * 5), ([0], [])], 0, "undecided"),
        ([([0], [9]), ([4.3], [0])], 0, "did not hold"),
    ],
)
def test_claims(duels, needed, outcome):
    cells = [
        cell(values, algorithm=name, problem=str(i))
        for i, duel in enumerate(duels)
        for name, values in zip("AB", duel, strict=True)
    ]
    assert decide(Claim("", ["1"], [["A", "B"]], needed), cells)[0] == outcome


def test_a_claim_needs_a_lead_over_every_rival():
    cells = [
        cell([0]),
        cell([9], algorithm="B"),
        cell([], "-9", "", algorithm="C", exempt="quoted"),
    ]
    assert decide(Claim("", ["1"], [["A", "B"], ["A", "C"]], 1), cells) == (
        "did not hold",
        "(Ahead in 0 of 1 cases, clearly in 0; clearly behind in 1.)",
    )
