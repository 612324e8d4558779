import warnings

import pytest

from asrg import load_game


@pytest.fixture
def gmns(tmp_path):
    """Return a function from the texts of GMNS files to their game and its warnings."""

    def load(link, demand="1,2,10", options=None, **others):
        files = others | {"link": link, "demand": f"o_zone_id,d_zone_id,volume\n{demand}"}
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            game = load_game(
                tmp_path / "link.csv", players=tmp_path / "demand.csv", **options or {}
            )
        return game, "\n".join(str(each.message) for each in caught)

    return load
