from types import SimpleNamespace

import pytest

from asrg_cli.pages.audit import audit_page
from asrg_cli.pages.stability import stability_lines
from tests.gadget.answers import audited


def first_line(*verdicts):
    blocks = stability_lines([SimpleNamespace(stable=verdict) for verdict in verdicts])
    return "".join(blocks).partition("\n")[0]


@pytest.mark.parametrize(
    ("verdicts", "wanted"),
    [
        ([True], "The equilibrium is stable."),
        ([None, None], ""),
        ([False, None], "Equilibrium 1 is unstable. Equilibrium 2 is of unknown stability."),
        ([True, True, True], "Equilibria 1, 2 and 3 are stable."),
    ],
)
def test_the_verdicts_in_words(verdicts, wanted):
    assert first_line(*verdicts) == wanted


def test_an_audit_ends_with_them():
    *_, last = audit_page(audited("paper-T"), None)
    assert last.startswith("Equilibria 1 and 3 are stable. Equilibrium 2 is unstable.\n")
