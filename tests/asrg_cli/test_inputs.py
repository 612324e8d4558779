import pytest

from asrg import InputError, load_flow


def test_a_second_table_in_a_named_code_page(data, folder):
    (folder / "links.csv").write_bytes("link,cost\nмост,x\nпаром,x + 1\n".encode("cp1251"))
    (folder / "players.csv").write_text("player,demand\na,3\n")
    result = data("solve links.csv --players players.csv --encoding cp1251 --digits 3")
    assert result["edge_flows"] == {"мост": "1.75", "паром": "1.25"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("paper-t", "did you mean 'paper-T'"),
        ("absent.json", "absent.json: cannot be read"),
        ("paper-T --players servers.csv", "has its own players"),
    ],
)
def test_a_game_that_cannot_be_had(asrg, words, message):
    assert message in asrg(f"export {words}", 2).stderr


@pytest.mark.parametrize(
    "line",
    [
        "audit roots.json",
        "solve braess-3.json --method types",
        "verify pigou.json stranger.json",
        "sweep pigou.json --demand z 0 1",
        "export roots.json",
        "states pigou.json",
        "check pigou.json",
        "fitness pigou.json",
        "decide pigou.json",
    ],
)
def test_a_file_that_does_not_suit_the_command_is_named(asrg, folder, line):
    (folder / "stranger.json").write_text('{"flows": {"z": {}}}')
    (folder / "roots.json").write_text('{"edges": [{"cost": "x^1.5"}], "players": [{"demand": 1}]}')
    message = asrg(line, 2).stderr
    assert all(message.count(word) == 1 for word in line.split() if word.endswith(".json"))


def test_one_of_several_equilibria_must_be_picked(folder):
    (folder / "a.json").write_text('{"equilibria": [{"flows": {}}, {"flows": {"a": {"e": 2}}}]}')
    assert load_flow("a.json", equilibrium=2) == {"a": {"e": 2}}
    with pytest.raises(InputError, match="pick one with --equilibrium"):
        load_flow("a.json", equilibrium=None)
    with pytest.raises(InputError, match="no equilibrium 3"):
        load_flow("a.json", equilibrium=3)
