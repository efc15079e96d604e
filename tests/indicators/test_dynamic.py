import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.callback import CallbackCollection
from pymoo.optimize import minimize
from pymoo.problems.dyn import TimeSimulation
from pytest import approx

from pymoo_ext.indicators import FrontRecorder, TimeAveragedHV
from pymoo_ext.problems import FDA1, FDA2, FDA3, SpeedReducer


def test_a_run_by_hand():
    run = [[], [[1, 1]], None, [[0, 1], [1, 0]], [[3, 0]]]
    assert TimeAveragedHV([2, 2])(run) == approx((1 + 3) / 5)
    assert TimeAveragedHV(2, period=4)(run) == approx(3 / 5)
    assert TimeAveragedHV(2)([[0, 1], [1, 0]]) == 3
    assert TimeAveragedHV(2)(np.ones((4, 3, 2))) == 1


@pytest.mark.parametrize(("kind", "expected"), [(FDA1, 0.733), (FDA2, 0.795), (FDA3, 0.628)])
def test_exact_fronts_under_the_papers_protocol(kind, expected):
    run = [front for t in range(50) for front in [kind(time=t / 10).pareto_front()] * 5]
    assert TimeAveragedHV(2, period=5)(run) == approx(expected, abs=6e-4)


def test_a_bad_generation_is_named():
    with pytest.raises(ValueError, match=r"F\[1\] must be finite, but row 0"):
        TimeAveragedHV()([[[1, 1]], [[np.nan, 1]]])
    with pytest.raises(ValueError, match=r"F\[2\] must have 2 objectives"):
        TimeAveragedHV()([[[1, 1]], [], [[1, 1, 1]]])


def test_the_recorder_reports_true_values_and_leaves_the_run_alone():
    def run(*callbacks):
        callback = CallbackCollection(*callbacks, TimeSimulation())
        return minimize(FDA1(taut=1), NSGA2(pop_size=12), ("n_gen", 5), callback=callback, seed=1)

    recorder = FrontRecorder()
    watched, plain = run(recorder), run()
    assert_array_equal(watched.F, plain.F)
    assert watched.algorithm.evaluator.n_eval == plain.algorithm.evaluator.n_eval
    assert len(recorder.fronts) == 5
    assert_allclose(recorder.fronts[-1], FDA1(time=0.4).evaluate(plain.X))
    assert not np.allclose(recorder.fronts[-1], plain.F)


def test_the_recorder_leaves_out_infeasible_solutions():
    recorder = FrontRecorder()
    result = minimize(SpeedReducer(), NSGA2(pop_size=4), ("n_gen", 1), callback=recorder, seed=1)
    assert result.F is None
    assert recorder.fronts[0].shape == (0, 2)
