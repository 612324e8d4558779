import pytest

from asrg import InputError
from asrg.costs.cost import as_cost


@pytest.mark.parametrize(
    "table",
    [
        "id,cost,note\na,max(0.5x, 3*x - 2),steep",
        'id,cost\na,"max(x/2,3x-2)"',
        "id,cost\na,max(x/2,3x-2)",
        "id;cost\na;max(0,5x; 3x - 2)",
    ],
)
def test_a_maximum_stays_one_cell(read, table):
    assert read(f"{table}\ndemand\n1")[0].edges[0].cost == as_cost("max(x/2, 3x - 2)")


def test_a_comma_that_may_be_decimal_or_part_terms_is_refused(read):
    with pytest.raises(InputError, match=r"line 2, .*'0,5' can be read two ways"):
        read("id;cost\na;max(0,5x, 3x - 2)\ndemand\n1")
