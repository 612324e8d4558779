import asrg
from asrg_cli.listing.quantities import chosen, most_telling


def test_a_count_is_followed_by_its_first_player():
    game = asrg.Game([("e", "s", "t", "x")], [asrg.Player("a", "s", "t", 2, count=3)])
    (found,) = asrg.audit(game).equilibria
    measures = chosen(game, [("a", "e")], ["e"], ["a_2"], True)
    values = {"flow of a_1 on e": 2, "total flow on e": 6, "cost of a_2": 12, "total cost": 36}
    assert {label: of(found) for label, of in measures.items()} == values


def test_with_one_equilibrium_the_flow_that_changes_most_is_followed():
    swept = asrg.sweep(asrg.load_game("pigou.json"), "a", 1, 2, samples=2)
    assert list(most_telling(swept)) == ["flow of a on ferry"]
