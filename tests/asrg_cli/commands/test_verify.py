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


def test_verify_takes_published_flows(asrg, data, folder):
    rows = "1 3 1 0 1 1 1\n1 3 1 0 2 0 1\n2 1 1 0 1 0 1\n2 3 1 0 9 0 1"
    (folder / "net.tntp").write_text(f"<NUMBER OF LINKS> 4\n{rows}")
    (folder / "trips.tntp").write_text("<NUMBER OF ZONES> 3\nOrigin 1\n3 : 1;\nOrigin 2\n3 : 2;")
    flows = "1 3 1.0000000000000002 2\n1 3 2 2\n2 1 1.9999999999999998 1\n2 3 0 9"
    (folder / "flow.tntp").write_text(f"From To Volume Cost\n{flows}")
    line = "verify net.tntp flow.tntp --players trips.tntp"
    verdict = data(f"{line} --fleets 0")
    assert verdict["approximate"]
    assert 0 < float(verdict["regret"]["selfish"]) < 1e-15 > float(verdict["relative_gap"])
    text = asrg(f"{line} --fleets 1", 1).stdout
    assert "'fleet_1' uses edge '1->3', which is on no path" in text
    assert "do not show that the flows route each trip" in text
    assert "--fleets 0" in asrg(line, 2).stderr


@pytest.mark.parametrize("form", ["--json", "--csv"])
def test_verify_takes_what_solve_prints_for_a_network(asrg, data, folder, form):
    (folder / "out").write_text(asrg(f"solve quadratic-bridge.json {form}").stdout)
    verdict = data("verify quadratic-bridge.json out")
    assert verdict["approximate"]
    assert float(verdict["relative_gap"]) <= 1e-10
