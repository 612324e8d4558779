import json
import subprocess
import sys

import pytest

from certificates.__main__ import main as standalone
from tests.certificates.building import SAMPLES

FAULTS = sorted(SAMPLES.with_name("faults").glob("*.json"))


def test_a_certificate_is_checked_against_its_game(asrg, data, folder):
    asrg("audit commute.toml --certificate proof.json")
    assert "exactly 1 equilibrium" in asrg("check proof.json --game commute.toml").stdout
    result = data("check proof.json")
    assert (result["valid"], result["count"], result["assumptions"]) == (True, 1, [])
    assert data("check proof.json --game paper-T", 1)["valid"] is False
    altered = json.loads((folder / "proof.json").read_text()) | {"count": "2"}
    (folder / "proof.json").write_text(json.dumps(altered))
    assert asrg("check proof.json", 1).stdout.startswith("Rejected: the count")


def test_a_table_of_links_can_be_the_game_of_a_certificate(asrg):
    asrg("audit servers.csv --certificate proof.json")
    assert "about servers.csv" in asrg("check proof.json --game servers.csv").stdout


@pytest.mark.parametrize("path", ["missing.json", "pigou.json", "servers.csv"])
def test_what_is_no_certificate_is_bad_input(asrg, path):
    assert not asrg(f"check {path} --json", 2).stdout


@pytest.mark.parametrize(
    "path", [*FAULTS, *sorted(SAMPLES.glob("[aep]*.json"))], ids=lambda path: path.stem
)
@pytest.mark.parametrize("flags", [[], ["--json", "--unconditional"]], ids=["text", "json"])
def test_both_entry_points_agree(asrg, monkeypatch, capsys, path, flags):
    monkeypatch.setattr(sys, "argv", ["certificates", str(path), *flags])
    monkeypatch.setattr(sys, "set_int_max_str_digits", lambda _: None)
    code, theirs = standalone(), capsys.readouterr().out
    ours = asrg(["check", str(path), *flags], code).stdout
    assert code == bool((flags and "assum" in path.name) or "instance-own-cost" in path.name)
    if flags:
        assert json.loads(ours) == json.loads(theirs)
    else:
        assert " ".join(ours.split()).startswith(theirs.splitlines()[0])


def test_a_digit_is_never_rounded_twice(asrg):
    path = str(SAMPLES.with_name("faults") / "wrong-rounding.cert.json")
    assert asrg(["check", path]).stdout.count("≈1.50\n") == 2
    assert "between 1.499 and 1.502" in asrg(["check", path, "--digits", "1"]).stdout


def test_a_certificate_is_about_a_game_with_its_values_put_in(asrg, folder):
    asrg("audit toll-road.toml --set K=0.5 --certificate half.json")
    assert "parameters" not in (folder / "half.json").read_text()
    page = asrg("check half.json --game toll-road.toml --set K=1/2").stdout
    assert "drivers 1 all, without tolls 0.75" in " ".join(page.replace("≈", "").split())
    asrg("check half.json --game toll-road.toml", 1)
    asrg("show toll-road.toml --set K=0.5 --out half.toml")
    alone = [sys.executable, "-m", "certificates", "half.json", "--game"]
    codes = [subprocess.run([*alone, name]).returncode for name in ("half.toml", "toll-road.toml")]
    assert codes == [0, 1]
