import warnings

import pytest

from asrg.files.documents import game_from_dict
from asrg.files.tables.games import read_tables


@pytest.fixture
def read():
    """Return a function from a text to its game and all its warnings in one string."""

    def read(text):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            game = game_from_dict(read_tables(text))
        return game, "\n".join(str(each.message) for each in caught)

    return read
