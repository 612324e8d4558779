import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

from flint import arb, fmpq_poly

from asrg import Edge, Player, Real
from asrg.numbers.reals import at_root, enclosed
from asrg.numbers.roots import real_roots
from asrg.path_flows import path_flows

BRIDGE = [Edge(name, *name, 1) for name in ("su", "sv", "uv", "ut", "vt")]
PLAYER = Player("p", "s", "t", 1)


def test_the_paths_add_up_to_the_flow():
    generator = random.Random(1)
    for _ in range(50):
        flows = Counter()
        for _ in range(5):
            nodes = ["s", *sorted(generator.sample("abcdef", generator.randint(0, 4))), "t"]
            amount = Fraction(generator.randint(1, 9), 7)
            flows.update({a + b: amount for a, b in pairwise(nodes)})
        edges = [Edge(name, *name, 1) for name in flows]
        paths = path_flows(PLAYER, edges, {name: Real(flow) for name, flow in flows.items()})
        added = Counter()
        for path in paths:
            assert path.edges == tuple(a + b for a, b in pairwise(path.nodes))
            assert (path.nodes[0], path.nodes[-1]) == ("s", "t")
            added.update(dict.fromkeys(path.edges, path.flow.to_fraction()))
        assert added == flows
        assert [p.flow for p in paths] == sorted((p.flow for p in paths), reverse=True)


def test_a_tiny_algebraic_flow_keeps_its_path():
    root = at_root(fmpq_poly([0, 1]), real_roots(fmpq_poly([-2, 0, 1]))[1])
    tiny = root - root.enclosure(400)[0]
    flows = {"su": root + tiny, "sv": root, "uv": tiny, "ut": root, "vt": root + tiny}
    assert [p.flow for p in path_flows(PLAYER, BRIDGE, flows)] == [root, root, tiny]


def test_flows_that_cannot_be_compared():
    def about(value):
        return enclosed(lambda bits: arb(value, "1e-40"))

    flows = {"su": about(3), "sv": about(1), "uv": about(0), "ut": about(3), "vt": about(1)}
    paths = path_flows(PLAYER, BRIDGE, flows)
    assert [(p.nodes, float(p.flow)) for p in paths] == [(("s", "u", "t"), 3), (("s", "v", "t"), 1)]
