from flint import arb, ctx, fmpq_poly

from asrg.numbers.roots import ends
from gadget.algebra.lattice import recognise


def test_numbers_of_one_field_are_recognised_and_pi_is_not():
    with ctx.workprec(1000):
        cube = arb(2).root(3)
        numbers = [ends(x)[0] for x in (cube / 7, cube * cube + 1, arb.pi())]
    found = recognise(numbers[:2], 250, 8)
    first, second = found.values
    assert ((7 * first) ** 3 - 2) % found.root.polynomial == fmpq_poly()
    assert (49 * first**2 + 1 - second) % found.root.polynomial == fmpq_poly()
    assert recognise(numbers, 250, 8) is None
