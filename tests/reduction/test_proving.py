import json

import pytest

from asrg import InputError, UndecidedError
from gadget import audit
from reduction import prove, proving
from tests.reduction.instances import game_of, known

STATES, PLAIN = "paper-T-states.json", "paper-T.json"


def certificate_for(demand):
    return audit(game_of(["s t x", "s t 1"], [f"a s t {demand}", "b s t 1"])).certificate


@pytest.fixture
def small(monkeypatch, tmp_path):
    """Let a small game's certificate stand for two that are shipped, and return its text."""
    text = certificate_for(1)

    def certificates_made(starting):
        for name in STATES, PLAIN:
            starting(name)
            yield name, text

    monkeypatch.setattr(proving, "_certificates", certificates_made)
    monkeypatch.setattr(proving, "SHIPPED", tmp_path / "shipped")
    return text


def statuses(**options):
    return [proof.shipped for proof in prove(**options)]


@pytest.mark.usefixtures("small")
def test_missing_copies_can_be_made():
    missing = prove()
    assert not missing.ok
    assert "The shipped copy is missing" in str(missing)
    started = []
    made = prove(out=proving.SHIPPED, progress=started.append)
    assert (made.ok, started) == (True, [STATES, PLAIN])
    assert json.loads(json.dumps(made.to_dict()))["certificates"][1]["count"] == 1
    assert repr(made) == "<Proofs: 2 checked, 2 shipped copies current>"


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda text: text + "\n", ["stale", "current"]),
        (lambda _: certificate_for(2), ["stale", "stale"]),
        (lambda text: text.replace('"count": "1"', '"count": "2"'), ["invalid", "invalid"]),
        (lambda text: text[:99], ["invalid", "invalid"]),
    ],
    ids=["other bytes", "another game", "a wrong count", "cut short"],
)
def test_a_shipped_copy_is_judged(small, tmp_path, change, expected):
    proving.SHIPPED.mkdir()
    for name in STATES, PLAIN:
        (proving.SHIPPED / name).write_text(change(small))
    assert statuses(out=tmp_path / "new" / "folder") == expected
    assert (tmp_path / "new" / "folder" / PLAIN).read_text() == small


def test_a_rejected_certificate_is_never_written(small, monkeypatch, tmp_path):
    wrong = small.replace('"count": "1"', '"count": "2"')
    monkeypatch.setattr(proving, "_certificates", lambda _: [(PLAIN, wrong)])
    with pytest.raises(UndecidedError, match="rejected the new"):
        prove(out=tmp_path)
    assert not (tmp_path / PLAIN).exists()


def test_the_folder_is_tried_before_any_work(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be made a folder"):
        prove(out=tmp_path / "file")


def test_the_repaired_gadget_has_no_counterexample():
    with pytest.raises(UndecidedError, match="no instance"):
        proving.counterexample_certificate(known("repaired-G"))
