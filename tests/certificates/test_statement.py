import subprocess
import sys
from pathlib import Path

from certificates import check
from tests.certificates.forgeries import BOX, LINKS, PARALLEL, divided, links, pieces, whole


def test_a_box_that_fixes_no_digit_prints_its_bounds():
    wide = BOX | {"centre": ["2"], "radii": ["1"]}
    (equilibrium,) = check(whole(LINKS, wide, proof=[PARALLEL])).equilibria
    (flows,) = equilibrium["flows"].values()
    assert list(flows.values()) == ["between 0 and 2", "between 1 and 3"]


def test_a_cost_of_zero_is_not_printed_as_a_tiny_number():
    hinge = pieces("1", "0", "(x-1)^2")
    shares = divided("-1 0 2", "0 1")
    shares["flows"] |= {"f1.0": ["1", "-1"], "f1.1": ["0", "1"]}
    (equilibrium,) = check(whole(links(hinge, hinge, demands="11"), shares)).equilibria
    assert all(cost.startswith("between 0 and ") for cost in equilibrium["costs"].values())


def test_a_closed_pipe_leaves_the_verdict_and_no_traceback():
    sample = min(Path(__file__).with_name("samples").glob("*.json"))
    command = [sys.executable, "-m", "certificates", sample]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_the_standalone_checker_knows_the_built_in_names_and_names_a_wrong_file():
    root = Path(__file__).parents[2]

    def run(*arguments):
        command = [sys.executable, "-m", "certificates", *arguments]
        return subprocess.run(command, cwd=root, capture_output=True, text=True)

    proof = "certificates/shipped/paper-T.json"
    assert [run(proof, "--game", name).returncode for name in ("paper-T", "paper-G")] == [0, 1]
    assert "pigou.json': this is not an asrg certificate" in run("examples/pigou.json").stderr
