import pytest


def test_verify_names_the_move(asrg, data, folder):
    (folder / "flow.json").write_text('{"flows": {"a": {"road": 0.5}, "b": {"road": 0.5}}}')
    text = asrg("verify pigou.json flow.json", 1).stdout
    assert "Player a pays 0.06 less by moving 0.2" in text
    assert "to the path ferry" in text
    assert data("verify pigou.json flow.json", 1)["equilibrium"] is False


@pytest.mark.parametrize(
    "line", ["audit pigou.json --digits 4", "check proof.json", "decide pigou.json --bound 1"]
)
def test_verify_accepts_a_printed_rational_equilibrium(asrg, data, folder, line):
    asrg("audit pigou.json --certificate proof.json")
    (folder / "out.json").write_text(asrg(f"{line} --json").stdout)
    verdict = data("verify pigou.json out.json")
    assert (verdict["equilibrium"], verdict["approximate"]) == (True, False)


@pytest.mark.parametrize("form", ["--json", "--json --paths", "--csv", "--csv --paths"])
def test_verify_takes_the_algebraic_values_that_audit_prints(asrg, data, folder, form):
    (folder / "out").write_text(asrg(f"audit quadratic-bridge.json {form}").stdout)
    verdict = data("verify quadratic-bridge.json out")
    assert (verdict["equilibrium"], verdict["approximate"]) == (True, False)


@pytest.mark.parametrize("line", ["solve first.json", "check proof.json --digits 12"])
def test_decimals_that_asrg_printed_pass_within_their_own_error(asrg, data, folder, line):
    asrg("audit first.json --certificate proof.json")
    (folder / "out.json").write_text(asrg(f"{line} --json").stdout)
    assert data("verify first.json out.json")["approximate"] is True
    assert "no proof" in asrg("verify first.json out.json").stdout
    asrg("verify first.json out.json --tolerance 1e-60", 1)


def test_verify_can_be_undecided(data, folder):
    (folder / "tie.csv").write_text("cost\nx + log(6)\nx + log(2) + log(3)\n\ndemand\n2\n")
    (folder / "flow.toml").write_text("[flows.p1]\ne1 = 1\ne2 = 1\n")
    assert data("verify tie.csv flow.toml", 3)["equilibrium"] is None
