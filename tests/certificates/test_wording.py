from pathlib import Path

from certificates import check

FAULTS = Path(__file__).with_name("faults")


def test_no_name_can_pass_for_a_piece_of_an_assumption():
    report = check(FAULTS / "forged-assumption.cert.json")
    assert report.assumptions == ("flow('p0', 'a) - flow(p0, a') = 0  ['always true']",)
    assert report.conditional


def test_a_list_without_equilibria_proves_none():
    report = check(FAULTS / "partial-no-flow.cert.json")
    assert "No equilibrium is proved" in report.statement
    assert report.equilibria == ()
