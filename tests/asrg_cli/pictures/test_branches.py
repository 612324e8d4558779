from asrg_cli.pictures.branches import draw_branches
from tests.asrg_cli.pictures.sweeps import proved, sweep_of_t


def texts(owner):
    return sorted(text.get_text() for text in owner.texts)


def test_the_unstable_branch_is_dashed():
    figure = draw_branches(sweep_of_t(2400, 2430, 2450), {"b": lambda each: each.flow("b", "e1")})
    (axes,) = figure.axes
    lines = sorted((line.get_ydata()[0], line.get_linestyle()) for line in axes.lines)
    assert [style for _, style in lines if style != "None"] == ["-", "--", "-"]
    assert texts(figure.legends[0]) == ["stable equilibrium", "unstable"]
    assert axes.get_title().startswith("Only the sampled demands are proved")


def test_a_narrow_window_gets_a_panel_of_its_own():
    whole, window = draw_branches(proved(), None).axes
    assert whole.get_title() == "The counts in the bands are proved"
    assert {"3 equilibria", "not proved"} <= set(texts(whole))
    assert [round(end) for end in window.get_xlim()] == [2390, 2440]
    assert texts(window) == ["1", "1", "3 equilibria"]
