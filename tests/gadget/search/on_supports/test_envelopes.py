import random
from math import prod

from flint import fmpq

from gadget.kkt.splitting import split
from gadget.search.on_supports.envelopes import envelope
from tests.gadget.answers import named


def test_every_line_holds_along_the_curve():
    draw = random.Random(0).randint
    for name in ("paper-T", "steep-links", "bpr-bridge", "kinked-T", "forwarding"):
        (part,) = split(named(name)).parts
        for e, curve in zip(part.carriers, part.costs, strict=True):
            low = part.reach[e] * fmpq(draw(0, 7), 100)
            high = low + part.reach[e] * fmpq(draw(5, 90), 100)
            for x in [
                *(low + (high - low) * fmpq(k, 50) for k in range(51)),
                *(b for b in curve.breakpoints if low < b < high),
            ]:
                values = dict(zip((f"x{e}", f"c{e}", f"d{e}"), (x, *curve.at(x)), strict=True))
                for polynomial, relation in envelope(curve, tuple(values), low, high):
                    height = sum(c * prod(values[v] for v in m) for m, c in polynomial.items())
                    assert height == 0 if relation == "=" else height >= 0
