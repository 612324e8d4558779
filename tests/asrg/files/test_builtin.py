import pytest

from asrg import InputError, load_game
from asrg.files.builtin import BUILTIN_GAMES, builtin_path


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", BUILTIN_GAMES)
def test_a_name_stands_for_its_file(name):
    assert load_game(name) == load_game(builtin_path(name))


def test_a_file_of_that_name_comes_first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper-T").write_text("cost\nx\ndemand\n1")
    assert len(load_game("paper-T").edges) == 1
    with pytest.raises(InputError, match="did you mean 'paper-G'"):
        load_game("paper_g")
