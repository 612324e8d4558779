"""Have Coq check the reduction. These proofs are long, so `make coq` runs them."""

import json
import random
import subprocess

import pytest

from asrg import fitness, reduce
from gadget import builtin_game
from gadget.coq.folder import write_folder
from reduction.coq.exporting import export
from tests.gadget.coq.games import shipped
from tests.gadget.coq.test_theorems import BUILT, heavy, proved
from tests.reduction.coq.exports import decision, untidy
from tests.reduction.instances import built, disguised

pytestmark = heavy


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    """Run `make`, always in one folder, so that tests on one gadget share its proof."""
    folder = tmp_path_factory.mktemp("reduction")

    def run(files, target="theorems"):
        write_folder(folder, files)
        command = ["make", "-C", folder, f"LIBRARY={BUILT}", target]
        return subprocess.run(command, capture_output=True, text=True)

    return run


@pytest.fixture(scope="module")
def small():
    return export(decision(disguised(built([3, 5, 9], 8), seed=1))).files


def test_a_disguised_instance(make, small):
    assert "cost game f i <= 34691784" in proved(make(small))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("[3; 5; 9]%positive", "[3; 5; 8]%positive", "is not the one in H"),
        ("[3; 5; 9]%positive", "[3; 5]%positive", "other numbers of edges"),
        ("Q := 8.", "Q := 9.", "edge 1%nat is not the one in H"),
        ("34691784", "34691785", "Unable to unify"),
        ("0.18 * x + 6030", "0.18 * x + 6030.01", "edge 29%nat is not the one in H"),
        ("Edge 52 63", "Edge 52 64", "edge 38%nat is not the one in H"),
        ("4763.5", "4763", "player 4%nat is not the one in H"),
    ],
    ids=["weight", "fewer weights", "target", "bound", "price", "end of an edge", "demand"],
)
def test_a_change_makes_make_fail(make, small, old, new, complaint):
    assert old in small["Result.v"]
    run = make(small | {"Result.v": small["Result.v"].replace(old, new)})
    assert run.returncode != 0
    assert complaint in run.stderr


def test_the_test_of_subsets_agrees_with_brute_force(make, small):
    sums = {0, 3, 5, 8, 9, 12, 14, 17}
    answers = "; ".join(str(half / 2 not in sums).lower() for half in range(-2, 38))
    claim = f"""
Theorem answers : map (fun k => Subsets.no_subset_test weights (Z.of_nat k - 2 # 2)) (seq 0 40)
  = [{answers}].
Proof. vm_compute. reflexivity. Qed."""
    assert proved(make(small | {"Result.v": small["Result.v"] + claim}))


@pytest.mark.parametrize(("offset", "theorem"), [(0, "within_bound"), (1, "beyond_bound")])
def test_thirty_weights(make, offset, theorem):
    generator = random.Random(1)
    weights = [generator.getrandbits(60) for _ in range(30)]
    files = export(decision(built(weights, sum(weights[::2]) + offset))).files
    assert theorem in proved(make(files))


def test_coqchk_accepts_the_reduction(make):
    shown = proved(make(export(shipped("repaired-G-fit")).files, "check"))
    assert "reduction : forall (weights : list positive) (target : Q)," in shown


def test_the_papers_gadget_fails_the_test_of_fitness(make):
    files = export(shipped("paper-G-counterexample")).files
    claim = """
Theorem fails : Tests.fit_test Gadget.gadget Gadget.upper Gadget.bills = false.
Proof. vm_compute. reflexivity. Qed."""
    shown = proved(make(files | {"Result.v": files["Result.v"] + claim}))
    assert "~ subset_sum weights goal" in shown
    assert "~ Fitness.fit Gadget.gadget" in shown


def test_a_users_gadget(make):
    assert "papers_model" in proved(make(export(json.loads(fitness(untidy()).certificate)).files))


@pytest.mark.parametrize(
    "gadget", [untidy(), builtin_game("polynomial-G")], ids=["own", "polynomial"]
)
def test_instances_of_other_gadgets(make, gadget):
    files = export(decision(reduce([30002, 50004], target=7, gadget=gadget).game)).files
    assert "beyond_bound" in proved(make(files))
