import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems import get_problem

from pymoo_ext.archives import CrowdingArchive
from pymoo_ext.study import Study
from tests.study.cases import AWKWARD, Slope, files, numbers, quick

# Written by the first release. Never regenerate it: it stands for users' folders.
VERSION_1 = Path(__file__).with_name("version-1")


def test_a_version_1_folder_opens():
    study = Study.load(VERSION_1)
    assert (study.algorithms, study.problems) == (["A", "other tool"], ["slope", "zdt1"])
    assert study.run("other tool", "slope", 1).F.tolist() == [[1, 4], [2, 2], [4, 1]]
    run = study.run("A", "slope", 1)
    assert np.allclose(run.F, Slope().evaluate(run.X))
    assert [n_eval for n_eval, _ in run.history] == [8, 16, 24]
    assert run.versions["pymoo"] == "0.6.2"
    assert study.true_front("zdt1")[[0, -1]].tolist() == [[0, 1], [1, 0]]


@pytest.mark.filterwarnings("ignore:Runs were made with")
def test_a_version_1_folder_is_extended_with_its_settings_and_no_others(tmp_path):
    out = shutil.copytree(VERSION_1, tmp_path / "study")
    before = files(out)
    problems = {"slope": Slope(), "zdt1": get_problem("zdt1", n_var=10)}
    study = quick({"A": NSGA2(8, archive=CrowdingArchive(capacity=5))}, problems, out=out)
    assert len(study.runs) == len(before) + 2
    assert before.items() <= files(out).items()
    with pytest.raises(ValueError, match=r"archive\.capacity was 5 and is now 6"):
        quick({"A": NSGA2(8, archive=CrowdingArchive(capacity=6))}, problems, out=out)


def test_numpy_and_json_alone_read_a_run(tmp_path):
    run = quick(out=tmp_path, seeds=[4]).run("A", "slope", 4)
    (path,) = files(tmp_path)
    with np.load(path, allow_pickle=False) as file:
        members = {name: file[name] for name in file}
    assert np.array_equal(members["F"], run.F)
    assert members["history_size"].sum() == len(members["history_F"])
    assert json.loads(members["run.json"])["seed"] == 4


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "study.json").write_text('{"format": "pymoo-ext study", "version": 2}')
    for call in (Study.load, Study, lambda out: quick(out=out)):
        with pytest.raises(ValueError, match=r"format version 2.*Upgrade pymoo_ext"):
            call(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("thesis.tex", "mine", "holds other files and no study.json"),
        ("study.json", '{"patients": 3}', "is not a file of a study"),
        ("study.json", '{"format": "x", "version": 1}', "was not written by pymoo_ext"),
    ],
)
def test_a_folder_that_is_no_study_is_left_alone(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(ValueError, match=message):
        quick(out=tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: content}
    with pytest.raises(ValueError, match="is a file"):
        quick(out=tmp_path / name)


def test_loading_what_is_no_study_makes_none(tmp_path):
    with pytest.raises(FileNotFoundError, match="is not a study"):
        Study.load(tmp_path / "absent")
    with pytest.raises(TypeError, match="out must be the path of a folder"):
        Study.load(None)
    assert not any(tmp_path.iterdir())


def flip_a_history_bit(path):
    content = bytearray(path.read_bytes())
    with zipfile.ZipFile(path) as file:
        member = file.read("history_F.npy")
    content[content.rindex(member) + len(member) - 3] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:900]),
        flip_a_history_bit,
        lambda path: shutil.copy(path.with_name("seed-1.npz"), path),
        lambda path: np.savez(path, F=np.array([{}])),
    ],
    ids=["empty", "cut short", "one bit", "another run", "a pickle"],
)
def test_a_damaged_run_is_named_and_run_again(tmp_path, damage):
    expected = numbers(quick(out=tmp_path))
    first, second = sorted(files(tmp_path))
    kept = first.read_bytes()
    damage(second)
    with pytest.warns(UserWarning, match=r"seed-2\.npz is damaged, and is left out"):
        assert Study.load(tmp_path).runs["seed"].tolist() == [1]
    with pytest.warns(UserWarning, match=r"seed-2\.npz is damaged, and is run again"):
        assert numbers(quick(out=tmp_path)) == expected
    assert first.read_bytes() == kept


def test_a_write_that_fails_leaves_no_run(tmp_path, monkeypatch):
    quick(out=tmp_path, seeds=1)
    before = set(tmp_path.rglob("*"))

    def full_disk(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        quick(out=tmp_path)
    assert set(tmp_path.rglob("*")) == before


def test_deleting_an_algorithms_folder_frees_its_name(tmp_path):
    quick(out=tmp_path)
    with pytest.raises(ValueError, match="delete") as refusal:
        quick({"A": NSGA2(10)}, out=tmp_path)
    shutil.rmtree(str(refusal.value).partition("delete ")[2].partition(" to run")[0])
    assert quick({"A": NSGA2(10)}, out=tmp_path).runs["n_eval"].tolist() == [30, 30]


def test_names_never_shape_paths(tmp_path):
    study = Study(tmp_path / "deep" / "study")
    for i, name in enumerate(AWKWARD):
        study.add(name, name, [[i, i]])
    loaded = Study.load(study.path)
    assert [(run.algorithm, run.problem, run.F[0, 0]) for run in loaded] == [
        (name, name, i) for i, name in enumerate(AWKWARD)
    ]
    paths = [path.relative_to(study.path / "runs") for path in files(tmp_path)]
    assert len({str(path).lower() for path in paths}) == len(AWKWARD)
    assert all(len(p.parts) == 3 and str(p).isascii() and len(str(p)) < 100 for p in paths)


def test_a_study_without_a_folder_cleans_up_after_its_last_run():
    run = quick().run("A", "slope", 1)
    path = run._path
    assert run.X.shape[1] == 3
    del run
    assert not path.exists()


def test_other_tools_results_join_a_study(tmp_path):
    study = Study(tmp_path)
    fronts = [np.array([[0.0, 1.0], [1.0, 0.0]]), np.empty((0, 2))]
    study.add("other", "slope", fronts, n_eval=24)
    study.add("other", "slope", fronts, n_eval=24)
    study.add("other", "slope", np.array([[0.5, 0.5]]), seeds=[9])
    assert study.runs[["seed", "n_points"]].to_numpy().tolist() == [[1, 2], [2, 0], [9, 1]]
    assert study.run("other", "slope", 9).X is None
    with pytest.warns(UserWarning, match="1 run of other on slope found no feasible point"):
        assert quick(out=tmp_path).algorithms == ["other", "A"]
    with pytest.raises(ValueError, match="holds another tool's results"):
        quick({"other": NSGA2(8)}, out=tmp_path)


@pytest.mark.parametrize(
    ("name", "fronts", "options", "message"),
    [
        ("A", [[0, 1]], {}, "holds runs made by compare"),
        ("other", [[[0, 2]]], {}, "has another front for seed 1"),
        ("new", [[0, 1, 2]], {}, "has 2 objectives, got fronts with 3"),
        ("new", [[[0, 1]], [[0, 1, 2]]], {}, "same number of objectives"),
        ("new", [[[0, 1]], [[0, 1], [np.nan, 0]]], {}, r"fronts\[1\] must be finite, but row 1"),
        ("new", [[[0, 1], [2]]], {}, "must be a matrix of numbers"),
        ("new", [0, 1], {}, "must be a matrix"),
        ("new", [], {}, "at least one front"),
        ("new", [[0, 1]], {"seeds": [1, 2]}, "one seed a front"),
    ],
)
def test_results_that_do_not_fit_are_refused_whole(tmp_path, name, fronts, options, message):
    study = quick(out=tmp_path, seeds=1)
    study.add("other", "slope", [[0, 1]])
    before = files(tmp_path)
    with pytest.raises(ValueError, match=message):
        study.add(name, "slope", fronts, **options)
    assert files(tmp_path) == before


def test_select_narrows_and_orders():
    study = Study()
    for name in "ABC":
        study.add(name, "p", [[[0, 1]], [[1, 0]]])
    part = study.select(algorithms=["C", "A"], seeds=1)
    assert [(run.algorithm, run.seed) for run in part] == [("C", 1), ("A", 1)]
    assert part.score("igd").table().header == ["Problem", "C", "A"]
    assert len(study.runs) == 6
    with pytest.raises(ValueError, match=r"no problem 'q'\. It has 'p'"):
        study.select(problems="q")
    with pytest.raises(ValueError, match="no finished run on 'p' with seed 3"):
        study.run("A", "p", 3)
