import pytest

from asrg_cli.listing.namesakes import merged_namesakes


@pytest.mark.parametrize(
    "players",
    [["a_1", "a_2"], ["a_1", "b_1", "a_2", "b_2"], ["a_2", "a_3", "a_4"], ["a", "a_2", "a_3"]],
)
def test_only_a_whole_run_of_three_is_merged(players):
    assert merged_namesakes(players, lambda _: 0) == {player: player for player in players}


def test_a_player_that_differs_splits_the_run():
    players = [f"a_{k}" for k in range(1, 8)]
    labels = merged_namesakes(players, lambda player: player == "a_4")
    assert [*labels.values()] == ["a_1 to a_3, each", "a_4", "a_5 to a_7, each"]
