"""Have Coq check exported folders. `make coq` runs the heavy tests too, with its own library."""

import json
import os
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from asrg import Edge, Game, Player, decide, load_game
from gadget.coq.exporting import export
from gadget.coq.folder import write_folder
from tests.gadget.coq.games import certificate, example, links, sample, shipped, steep

BUILT = os.environ.get("ASRG_COQ_LIBRARY")
UNTRUE = 'The term "eq_refl" has type "true = true"'
REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}


def has_coq():
    if not all(map(shutil.which, ("make", "coqc", "coqdep"))):
        return False
    home = subprocess.run(["coqc", "-where"], capture_output=True, text=True).stdout.strip()
    return Path(home, "user-contrib", "Bignums").is_dir()


pytestmark = pytest.mark.skipif(not has_coq(), reason="needs Coq: apt install coq libcoq-bignums")
heavy = pytest.mark.skipif(
    not os.environ.get("ASRG_COQ_HEAVY"), reason="a long Coq proof, which `make coq` runs"
)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    if BUILT:
        return BUILT
    folder = tmp_path_factory.mktemp("coq")
    write_folder(folder, export(certificate(example("pigou"))).files)
    subprocess.run(["make", "-j2", "-C", folder / "library"], check=True, capture_output=True)
    return folder / "library"


@pytest.fixture
def make(library, tmp_path):
    """Run `make` on an export, perhaps after one change to one of its files."""

    def run(data, name=None, pattern="", replacement="", target="theorems"):
        files = export(data).files
        if name:
            files[name], changes = re.subn(pattern, replacement, files[name], count=1, flags=re.S)
            assert changes == 1
        write_folder(tmp_path, files)
        command = ["make", "-C", tmp_path, f"LIBRARY={library}", target]
        return subprocess.run(command, capture_output=True, text=True)

    return run


def proved(run):
    """Return the theorems that `make` printed, having tested its axioms."""
    assert run.returncode == 0, run.stderr
    theorems, _, listed = run.stdout.partition("Axioms:\n")
    axioms = set(re.findall(r"^[A-Z]\S*|^\S+(?=\s+:)", listed, re.M))
    assert {name for name in axioms if not name.startswith(("PrimInt63.", "Uint63."))} == REALS
    return " ".join(theorems.split())


def test_the_definitions_are_not_vacuous(library):
    assert Path(library, "theory", "Pigou.vo").is_file()


def test_names_stay_text(make):
    names = ["*) Axiom lie : False. (*", '"', "(*", "é\\", "a*"]
    edges = [Edge(name, names[0], '"*)', f"x^2 + {k}") for k, name in enumerate(names)]
    game = Game(edges, [Player(name, names[0], '"*)', 1) for name in names[:2]])
    assert "length fs = 1%nat" in proved(make(certificate(game)))


def test_a_player_with_one_path_and_one_without_demand(make):
    assert "length fs = 1%nat" in proved(make(certificate(steep())))


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("algebra.json", 1),
        *(
            pytest.param(name, count, marks=heavy)
            for name, count in {
                "enclosed-box.json": 1,
                "monotone.json": 1,
                "parallel.json": 1,
                "stages.json": 1,
                "version-2/identical.json.gz": 1,
                "version-2/paper-T.json.gz": 3,
            }.items()
        ),
    ],
)
def test_certificates_of_earlier_releases(make, name, count):
    assert f"length fs = {count}%nat" in proved(make(sample(name)))


@pytest.mark.parametrize(
    ("name", "pattern", "replacement", "complaint"),
    [
        ("Result.v", r"(Player \d+ \d+) 2 ", r"\1 3 ", "a player is not the one"),
        ("Evidence.v", r"(Sender \d+ \d+) 2 ", r"\1 3 ", UNTRUE),
        ("Evidence.v", r"Passage (\d+ \d+) 2 ", r"Passage \1 3 ", UNTRUE),
        ("Evidence.v", r"\[point0_0\]", "[]", UNTRUE),
    ],
    ids=["demand in the theorem", "demand in the data", "demand in the part", "equilibrium"],
)
def test_a_change_makes_make_fail(make, name, pattern, replacement, complaint):
    run = make(certificate(steep()), name, pattern, replacement)
    assert run.returncode != 0
    assert complaint in run.stderr


@heavy
@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [(r"x \^ 4", "x ^ 3"), (r"Edge 0 1", "Edge 0 2"), (r"exactly 1\)", "exactly 1.01)")],
    ids=["price", "edge", "flow"],
)
def test_a_changed_statement_makes_make_fail(make, pattern, replacement):
    run = make(certificate(steep()), "Result.v", pattern, replacement)
    assert run.returncode != 0
    assert "Result.v" in run.stderr


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"(EmptyByGap .*?EdgeGap) \S+", r"\1 1000000000000000000000000"),
        *(
            pytest.param(*change, marks=heavy)
            for change in [
                (r"\(Stretch \d+ \d+ [^\n]*\n *Covered\)", "Covered"),
                (r"(ByGap \(Gap \S+ \S+ \[\(Direction \[)[^;]+", r"\g<1>1"),
                (r"(Sign \d+ \[.*?\] \w+ \w+) \w+", r"\1 (Empty Nil)"),
                (r"Only (\d) \(ByBox", r"Only 9 (ByBox"),
                (r"(Watch \w+) \S+", r"\1 (1#1000000000)"),
                (r"(ByDetour \(Detour [^\n]*)\[[\d; ]+\]%nat", r"\1[0; 1; 2; 3; 4; 5]%nat"),
            ]
        ),
    ],
    ids=["floor", "stretch", "flow", "case", "equilibrium", "radius", "unused edge"],
)
def test_a_false_step_makes_make_fail(make, pattern, replacement):
    run = make(sample("version-2/paper-T.json.gz"), "Evidence.v", pattern, replacement)
    assert UNTRUE in run.stderr


@heavy
def test_a_root_in_a_case_that_is_narrower_than_coqs_bounds_on_it(make):
    assert "length fs = 1%nat" in proved(
        make(sample("roots-narrow.json.gz", Path(__file__).parent))
    )


@heavy
def test_a_list_that_may_be_incomplete(make):
    theorems = proved(make(sample("partial.json")))
    assert theorems.count("some_equilibria") == theorems.count("length fs = 3%nat") == 1


@heavy
def test_t_without_one_of_its_equilibria(make):
    last = r";\s*\(\* equilibrium 3 \*\).*?(\]%Q.*?)= 3%nat"
    run = make(shipped("paper-T"), "Result.v", last, r"\1= 2%nat")
    assert run.returncode != 0
    assert "Result.v" in run.stderr


@heavy
@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("lopsided-T", 3),
        ("single-T", 1),
        ("braess-3", 1),
        ("quadratic-bridge", 1),
        ("pigou", 1),
        ("two-stages", 1),
        ("T-twice", 9),
        ("allowed-edges", 1),
        ("bpr-bridge", 1),
        ("steep-identical", 1),
        ("blackboard", 3),
        ("trunks-2", 3),
        ("trunks-6", 3),
        ("power-T", 3),
        ("crowded-T", 3),
        ("meshed-T", 3),
    ],
)
def test_the_examples(make, name, count):
    assert f"length fs = {count}%nat" in proved(make(certificate(example(name))))


@heavy
def test_t_with_another_demand(make):
    edges, players = (game := load_game("paper-T")).edges, game.players
    other = Game(edges, [players[0], Player("r", "s", "t", 2410)])
    assert "length fs = 3%nat" in proved(make(certificate(other)))


@heavy
@pytest.mark.parametrize(
    "costs",
    [["1", "x^2 + 1", "x^4 + 1"], ["(x - 1)^4 + 5*x", "x + 1"], ["0", "x"]],
    ids=["flat at a tie", "a double root of the second derivative", "free"],
)
def test_degenerate_prices(make, costs):
    assert "length fs = 1%nat" in proved(make(certificate(links(costs, [3]))))


@heavy
@pytest.mark.parametrize(
    ("bound", "theorem"), [(Fraction(7, 18), "within_bound"), ("0.38", "beyond_bound")]
)
def test_decisions(make, bound, theorem):
    decision = decide(links(["x", "1"], ["1/2", "1/2"], bound))
    assert theorem in proved(make(json.loads(decision.certificate)))


@heavy
def test_a_flat_tie_beside_a_price_that_is_gentle_only_nearby(make):
    flat = [{"upto": 1, "cost": "1"}, {"cost": "1 + (x - 1)^2"}]
    game = links([flat, "x^9 + 1", "2*x", "2*x"], [1, "1/2"])
    assert "length fs = 1%nat" in proved(make(certificate(game)))


@heavy
def test_coqchk_accepts_t(make):
    assert "length fs = 3%nat" in proved(make(shipped("paper-T"), target="check"))
