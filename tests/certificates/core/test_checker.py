"""A proof of three equilibria cannot be bent into a proof of two."""

import pytest

from certificates import RejectedError
from certificates.core.checker import verify
from certificates.files import load
from certificates.wording import SHIPPED
from tests.certificates.building import step


@pytest.mark.parametrize("dropped", range(3))
@pytest.mark.parametrize("other", range(2))
@pytest.mark.parametrize("by_monotone", [False, True])
def test_no_equilibrium_of_paper_t_can_be_left_out(dropped, other, by_monotone):
    data = load(SHIPPED / "paper-T.json")
    (part,) = data["parts"]
    del part["equilibria"][dropped]
    bent = []
    for position, own in enumerate(part["proof"]):
        if own.get("equilibrium") == dropped:
            bent.append(position)
            closing = step("monotone") if by_monotone else own
            part["proof"][position] = closing | {"equilibrium": other}
        elif "equilibrium" in own:
            own["equilibrium"] -= own["equilibrium"] > dropped
    with pytest.raises(RejectedError, match=f"step ({'|'.join(map(str, bent))}): "):
        verify(data | {"count": "2"})
