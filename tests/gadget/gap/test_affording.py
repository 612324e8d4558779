import random
from fractions import Fraction

import pytest
from flint import fmpq

from benchmarks.audit.varied_games import awkward
from certificates.core.proofs.cases import kkt_system
from certificates.core.proofs.rules import RULES
from gadget.gap.affording import propagate
from gadget.kkt.conditions import first_case, flow, total_ranges
from gadget.kkt.for_checker import for_checker
from gadget.kkt.splitting import split
from gadget.search.discovery import first_equilibrium


@pytest.mark.parametrize("seed", range(12))
def test_the_checker_follows_each_step_and_the_equilibrium_stays(seed):
    draw = random.Random(seed)
    for part in split(awkward("all at once", seed)).parts:
        point, ours = first_equilibrium(part).points[0], first_case(part)
        theirs = kkt_system(for_checker(part), [])
        for e, (low, high) in enumerate(total_ranges(part, point.ranges)):
            for side, end in ((">", low), ("<", high)):
                bound = (end * 1000).floor() + draw.randint(1, 9) * (1 if side == "<" else -1)
                ours.narrow(f"x{e}", side, fmpq(bound, 1000))
                theirs.narrow(f"x{e}", side, Fraction(int(bound), 1000))
        steps = propagate(ours)
        assert steps
        for step in steps:
            RULES[step.pop("rule")](theirs, step)
        for pair, (low, high) in point.ranges.items():
            least, most = ours.range(flow(pair))
            assert least <= high
            assert low <= most
            assert (str(least), str(most)) == tuple(map(str, theirs.range(flow(pair))))
