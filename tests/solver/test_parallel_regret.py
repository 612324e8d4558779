from decimal import Decimal

import certificates
from asrg import Game, Player, solve

LINKS = [("s", "t", "x^2"), ("s", "t", "1/(4 - x)"), ("s", "t", 99)]
PLAYERS = [Player("p", "s", "t", 1, count=3), Player("q", "s", "t", "1/7"), ("r", "s", "t", 0)]


def test_more_digits_leave_less_regret():
    rough, fine = (solve(Game(LINKS, PLAYERS), digits=digits) for digits in (3, 20))
    assert 0 < fine.relative_gap < 1e-18 < 1e-9 < rough.relative_gap < 1e-2
    report = certificates.check(fine.certificate, game=fine.game)
    assert {name: Decimal(bound) for name, bound in report.regret.items()} == fine.regret


def test_there_is_no_regret_without_flows_and_no_certificate_for_other_costs():
    assert solve(Game(LINKS, PLAYERS), flows=False).regret is None
    result = solve(Game([("s", "t", "exp(x)"), ("s", "t", "x^1.5")], PLAYERS))
    assert (result.certificate, result.relative_gap < 1e-25) == (None, True)
