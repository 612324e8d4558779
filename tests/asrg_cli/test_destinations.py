import sys

import pytest


@pytest.fixture(autouse=True)
def no_computation(monkeypatch, in_place):
    for function in "gadget.audit", "reduction.prove":
        monkeypatch.setattr(function, lambda *_, **__: pytest.fail("the work was started"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("audit pigou.json --certificate absent/proof.json", "No such file or directory"),
        ("audit pigou.json --certificate .", "names a directory"),
        ("audit pigou.json --certificate ./pigou.json", "it is an input"),
        ("audit pigou.json --certificate link.json", "it is an input"),
        ("audit pigou.json --players servers.csv --certificate servers.csv", "it is an input"),
        ("audit pigou.json --certificate a.png --plot a.png", "another output"),
        ("audit pigou.json --plot a.jpg", "must end in .png, .svg or .pdf"),
        ("prove --out pigou.json", "not a directory"),
    ],
)
def test_a_bad_destination_is_refused_before_the_work(asrg, folder, line, message):
    (folder / "link.json").symlink_to("pigou.json")
    before = sorted(folder.iterdir())
    assert message in asrg(line, 2).stderr
    assert sorted(folder.iterdir()) == before


def test_without_matplotlib_it_says_what_to_install(asrg, monkeypatch):
    for name in [name for name in sys.modules if name.startswith("asrg_cli.pictures")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert 'pip install ".[plot]"' in asrg("audit pigou.json --plot a.png", 2).stderr


def test_a_network_too_large_to_draw_is_refused_before_the_work(asrg, folder):
    (folder / "wide.csv").write_text("cost\n" + "x\n" * 401 + "\ndemand\n1\n")
    assert "up to 400 edges" in asrg("audit wide.csv --plot a.png --cost-functions", 2).stderr
