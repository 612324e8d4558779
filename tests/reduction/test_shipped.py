import json

import pytest

from asrg import UndecidedError
from gadget import builtin_game
from reduction import shipped
from reduction.shipped import all_equilibria, existence_certificate, reusing
from tests.reduction.instances import built, game_of, proved


class AuditedError(Exception):
    pass


@pytest.fixture
def listed(monkeypatch, tmp_path):
    """Ship a certificate for T with its equilibria but without a proof, and forbid audits."""
    data = existence_certificate(proved("paper-T")) | {"claim": "complete", "count": "3"}

    def audit(*_, **__):
        raise AuditedError

    monkeypatch.setattr(shipped, "SHIPPED", tmp_path)
    monkeypatch.setattr(shipped, "audit", audit)
    return data


def read(data, **options):
    (shipped.SHIPPED / "paper-T.json").write_text(json.dumps(data))
    return all_equilibria(builtin_game("paper-T"), **options)


def test_only_a_recheck_reads_the_proof(listed):
    assert list(read(listed, recheck=False).equilibria()) == list(proved("paper-T").equilibria())
    with pytest.raises(AuditedError):
        read(listed)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data["parts"][0]["equilibria"].pop(),
        lambda data: data["parts"][0]["equilibria"][-1]["flows"].update({"f0.0": ["541"]}),
        lambda data: data["parts"][0]["equilibria"][-1].update(flows=[]),
        lambda data: data["game"]["players"][-1].update(demand="1"),
        lambda data: data.clear(),
    ],
)
def test_a_damaged_certificate_leads_to_an_audit(listed, damage):
    damage(listed)
    with pytest.raises(AuditedError):
        read(listed, recheck=False)


def test_a_continuum_has_no_list():
    with pytest.raises(UndecidedError, match="infinitely many"):
        all_equilibria(game_of(["s t 1", "s t 1"], ["a s t 1"]))


def test_equilibria_are_reused_for_the_same_part_only():
    with pytest.raises(UndecidedError, match="not those of the gadget"):
        reusing(proved("paper-G"), built([1, 2]))
