import json
import os

import pytest

from asrg import Edge, Player, UndecidedError
from asrg.workers.deadline import NEVER
from certificates import check
from gadget import builtin_game
from reduction import decide, knowledge, reduce, shipped
from reduction.knowledge import Auditor, all_equilibria, carried_over
from tests.gadget.answers import links
from tests.reduction.instances import altered, built, game_of, known


class AuditedError(Exception):
    pass


@pytest.mark.parametrize(
    "damage",
    [
        lambda part: part["equilibria"].pop(),
        lambda part: part["equilibria"][-1]["flows"].update({"f0.0": ["541"]}),
        lambda part: part["equilibria"][-1].update(flows=[]),
        lambda part: part.update(proof=part["proof"][:3]),
        lambda part: part.clear(),
    ],
    ids=["a lost equilibrium", "a wrong flow", "no flows", "a short proof", "nothing"],
)
@pytest.mark.parametrize(
    "use", [lambda: reduce([1]), lambda: decide(built([1, 2], 1))], ids=["reduce", "decide"]
)
def test_a_damaged_shipped_proof_leads_to_an_audit(monkeypatch, tmp_path, damage, use):
    def audit(*_, **__):
        raise AuditedError

    built([1])  # Its template is made from the intact file.
    data = json.loads((shipped.SHIPPED / "repaired-G.json").read_text())
    damage(data["parts"][0])
    (tmp_path / "repaired-G.json").write_text(json.dumps(data))
    monkeypatch.setattr(shipped, "SHIPPED", tmp_path)
    monkeypatch.setattr(knowledge, "audit", audit)
    with pytest.raises(AuditedError):
        use()


def test_only_the_parts_that_are_not_built_in_are_audited(monkeypatch):
    audited, audit = [], knowledge.audit
    monkeypatch.setattr(
        knowledge, "audit", lambda game, **options: audited.append(game) or audit(game, **options)
    )
    lanes = [Edge("l", "t", "z", "x", {"w": "2x"}), Edge("m", "t", "z", "x^2")]
    players = [Player("w", "t", "z", 2), Player("rider", "t", "z", 1, ["l"])]
    game = altered(builtin_game("paper-T"), edges=lanes, players=players)
    found = Auditor(NEVER).gather(game)
    assert [[edge.id for edge in each.edges] for each in audited] == [["l", "m"]]
    assert check(found.certificate(), game=game, listed=0).count == 3


def test_a_continuum_has_no_list():
    with pytest.raises(UndecidedError, match="infinitely many"):
        all_equilibria(game_of(["s t 1", "s t 1"], ["a s t 1"]))


def test_equilibria_are_carried_over_to_the_same_part_only():
    with pytest.raises(UndecidedError, match="not those of the gadget"):
        carried_over(known("paper-G"), built([1, 2]))


def fail_with_process_id(*_):
    raise UndecidedError(str(os.getpid()))


def test_an_audit_gets_a_worker_of_its_own_even_within_a_command(monkeypatch, in_place):
    monkeypatch.setattr("gadget.search.scheduling.explore", fail_with_process_id)
    known = knowledge.Auditor(NEVER).gather(links(["x", "x^2"], 1))
    assert int(known.missing) != os.getpid()
