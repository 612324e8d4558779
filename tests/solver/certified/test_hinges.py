from random import Random

from flint import arb

from solver.certified.hinges import Hinges


def test_every_choice_from_the_balls_is_enclosed():
    random = Random(0)

    def ball_and_member():
        middle, radius = random.randint(8, 24) / 8, random.choice([0, 0.25, 1])
        return arb(middle, radius), middle + radius * random.choice([-1, 0, 1])

    for _ in range(500):
        terms = [(ball_and_member(), ball_and_member()) for _ in range(random.randint(0, 4))]
        ball, point = ball_and_member()
        true = sum(weight * max(point - knot, 0) for (_, knot), (_, weight) in terms)
        assert Hinges((knot, weight) for (knot, _), (weight, _) in terms)(ball).contains(true)


def test_exact_input_gives_the_exact_sum():
    assert Hinges([(arb(5), 7), (arb(1), 2), (arb(2), 3)])(arb(4)) == 12
