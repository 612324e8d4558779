from asrg_cli.pictures.bands import Band, bands_of, narrow_window
from tests.asrg_cli.pictures.sweeps import proved, sweep_of_t


def test_the_bands_are_the_ranges_and_the_wide_gaps():
    assert [band.outcome for band in bands_of(proved())] == [1, 3, 1, "not proved"]


def test_samples_alone_give_a_band_only_where_the_count_is_unusual():
    assert bands_of(sweep_of_t(1000, 2400, 2430, 2450)) == [(2400, 2430, 3)]


def test_only_a_narrow_window_is_enlarged():
    bands = [Band(0, 40, 1), Band(40, 50, 3)]
    assert narrow_window(bands, 0, 100) == (37, 53)
    assert narrow_window(bands, 0, 60) is None
    assert narrow_window([Band(40, 40, 3)], 0, 100) is None
