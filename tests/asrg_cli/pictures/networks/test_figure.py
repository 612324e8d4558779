import pytest
from flint import arb
from matplotlib.patches import BoxStyle, FancyArrowPatch
from matplotlib.text import Text

import asrg
from asrg.numbers.reals import enclosed
from asrg_cli.pictures.networks.figure import draw_network
from tests.asrg_cli.pictures.looking import texts


def test_nothing_rests_on_colour_alone():
    edges = [
        ("su", "s", "u", "x"),
        ("ut", "u", "t", 0),
        ("st", "s", "t", "x"),
        ("far", "s", "t", 9),
    ]
    game = asrg.Game(edges, [("a", "s", "t", 2), ("b", "s", "t", 1)])
    figure = asrg.draw(asrg.audit(game), title="Two $ways$")
    assert {"a: 1", "b: 0.5", "Two $ways$", "source", "target", "no flow"} <= {*texts(figure)}
    shapes = {}
    for text in figure.axes[0].texts:
        shapes.setdefault(text.get_text().strip(), []).append(text.get_bbox_patch().get_boxstyle())
    assert {node: [*map(type, own)] for node, own in shapes.items()} == {
        "s": [BoxStyle.Square],
        "u": [BoxStyle.Circle],
        "t": [BoxStyle.Circle] * 2,
    }
    assert [a.get_linestyle() for a in figure.findobj(FancyArrowPatch)].count("solid") == 3


def test_cost_functions_stand_on_the_edges_or_below():
    shown = texts(asrg.draw(asrg.load_game("paper-T")))
    assert {"$0.06x + 208$", "cost of e1, e5:", "$0.55x + 65$", " beyond"} <= {*shown}
    assert {"for q: ", "$2x + 1$"} <= {*texts(asrg.draw(asrg.load_game("own-costs.json")))}
    assert "$0.06x + 208$" not in texts(asrg.draw(asrg.load_game("paper-T"), cost_functions=False))


def test_a_title_never_hides_that_the_list_is_not_whole():
    figure = asrg.draw(asrg.audit(asrg.load_game("continuum.json")), title="Mine")
    assert figure.get_suptitle().startswith("Mine\nInfinitely many")


def test_a_flow_that_is_a_tiny_ball_round_zero_is_drawn_as_none():
    game = asrg.load_game("pigou.json")
    half, nought = (enclosed(lambda _, x=x: arb(x, "1e-30")) for x in (0.5, 0))
    flows = {player: {"road": half, "ferry": nought} for player in "ab"}
    shown = texts(draw_network(game, [asrg.Equilibrium(flows, {}, game)], "", None, False))
    assert [text for text in shown if "≈" in text] == ["a: ≈0.50000", "b: ≈0.50000"]
    assert "no flow" in shown


def test_costs_are_mathematics_and_names_are_not():
    edge = asrg.Edge("$a$", "s", "t", "4*(x/20)^40", {"$p$": "x"}, toll=2)
    figure = asrg.draw(asrg.Game([edge], [("$p$", "s", "t", 1)]))
    is_math = {text.get_text(): text.get_parse_math() for text in figure.findobj(Text)}
    assert {text for text in is_math if is_math[text]} == {r"$4\,(x/20)^{40}$", "$x$", "$2$"}
    assert {"$a$", "for $p$: ", "toll "} <= {*is_math}


def test_a_fleet_has_several_sources():
    fleet = asrg.Player("f", trips=[("s", "t", 1), ("u", "t", 2)], nonatomic=True)
    figure = asrg.draw(asrg.Game([("s", "t", "x"), ("u", "t", "x")], [fleet]))
    assert {" s ", " u ", "f (nonatomic) sends 1 from s to t, 2 from u to t"} <= {*texts(figure)}


def test_too_many_cost_functions_are_refused():
    with pytest.raises(asrg.InputError, match="up to 400 edges"):
        asrg.draw(asrg.Game([("s", "t", 1)] * 401, [("s", "t", 1)]), cost_functions=True)
