import pytest

from asrg import InputError
from asrg.files.documents import game_from_dict
from certificates import UnreadableError
from certificates.game_files import game_in_data


def data(cost="x - K", **parameters):
    return {
        "parameters": {"K": "-1/2", "a": 2, "ax": "3", "ma": "1e0"} | parameters,
        "edges": [
            {"id": "K", "cost": cost, "toll": "a", "costs": {"a": "ma + ax"}},
            {"id": "f", "cost": [{"upto": "a", "cost": "a"}, {"cost": "x"}]},
        ],
        "players": [{"id": "a", "demand": "1 - K", "edges": ["K", "f"]}],
    }


@pytest.mark.parametrize(
    "cost", ["K^2*x", "x - K", "2ax + a x", "x^a/a", "max(x, ma)", "-Kx^2 + 1e1a", "x/ma*a"]
)
def test_the_checker_puts_the_values_in_as_the_engine_does(cost):
    plain = game_in_data(game_from_dict(data(cost)).to_dict())
    assert game_in_data(data(cost)) == plain != game_in_data(data(cost, K=0))


@pytest.mark.parametrize(
    "bad",
    [data(K="1) + (1"), data(K=None), data(x=1), data(e1=1), data("k"), data("x/2a"), data("aK")],
)
def test_what_is_unclear_is_not_read(bad):
    with pytest.raises(UnreadableError):
        game_in_data(bad)


@pytest.mark.parametrize(
    "bad",
    [data("x^2a"), data("x** 1e0ax"), data("exp(x)", exp=2), data("Sqrt(x)", Sqrt=2), data(inf=1)],
)
def test_what_the_engine_finds_ambiguous_gets_no_meaning(bad):
    with pytest.raises(InputError):
        game_from_dict(bad)
    with pytest.raises(UnreadableError):
        game_in_data(bad)


def test_an_exponent_may_be_written_with_an_e():
    assert game_in_data(data("x^2e0 a")) == game_in_data(data("2x^2"))
