import json
import os
import sys
import time
from functools import partial

import cloudpickle
import highspy
import pytest
from distributed import LocalCluster

import gadget.search.scheduling
from asrg import InputError
from asrg.workers.pool import Workers
from certificates import check
from gadget import audit, sweep
from tests.gadget.answers import audited, links, named


def run_highs_with_two_threads():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.addVar(0, 1)
    highs.run()


def crash(*_):
    os._exit(1)


def test_a_hard_game_ends_undecided_with_what_was_found(monkeypatch):
    monkeypatch.setattr(
        gadget.search.auditing, "GRACE_SECONDS", 100
    )  # However slow the machine is.

    def once_something_is_found(progress):
        if progress.found and progress.visited:
            raise KeyboardInterrupt

    result = audit(named("coupled-T"), progress=once_something_is_found)
    assert (result.status, result.count, result.certificate) == ("undecided", None, None)
    assert "interrupted" in result.reason
    assert result.open_cases > 0
    assert 1 <= len(result.equilibria) < 9
    assert "time limit" in audit(named("coupled-T"), time_limit=0.2).reason


def stall(*_):
    time.sleep(1000)


@pytest.mark.parametrize("stage", ["split", "certificate_text"])
def test_the_limit_covers_the_work_before_and_after_the_search(monkeypatch, stage):
    monkeypatch.setattr(gadget.search.auditing, stage, stall)
    monkeypatch.setattr(gadget.search.auditing, "GRACE_SECONDS", 0.1)
    assert "time limit" in audit(named("pigou"), time_limit=0.5).reason


def test_a_crashed_worker_ends_undecided_and_the_next_audit_works(monkeypatch):
    game = links(["x", "x^2"], 1)
    with monkeypatch.context() as patch:
        patch.setattr(gadget.search.scheduling, "explore", crash)
        result = audit(game)
    assert result.status == "undecided"
    assert "a worker failed" in result.reason
    assert audit(game).count == 1


def test_a_proof_that_the_checker_rejects_is_never_reported(monkeypatch, in_place):
    monkeypatch.setattr(gadget.proofs.certificate, "_needed", lambda steps: steps[:-1])
    result = audit(links(["x", "x^2"], 1))
    assert (result.status, result.count) == ("undecided", None)
    assert "the checker rejected" in result.reason
    assert result.unchecked_certificate is None


def test_a_proof_whose_check_is_cut_short_is_kept_and_marked(monkeypatch, in_place):
    real = Workers.check

    def interrupted(pool, text):
        if '"claim": "complete"' in text:
            raise KeyboardInterrupt
        return real(pool, text)

    monkeypatch.setattr(Workers, "check", interrupted)
    monkeypatch.setattr(gadget.search.auditing, "GRACE_SECONDS", 100)
    result = audit(game := links(["x", "x^2"], 1))
    assert (result.status, result.certificate, len(result.equilibria)) == ("undecided", None, 1)
    assert json.loads(result.unchecked_certificate)["unchecked"] is True
    assert check(result.unchecked_certificate, game=game).count == 1


def test_the_certificate_does_not_depend_on_the_workers():
    assert audit(named("paper-T"), jobs=3).certificate == audited("paper-T").certificate


def test_a_local_cluster_gives_the_same_certificate():
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        with cluster.get_client() as client:
            for worker in client.nthreads():
                client.submit(run_highs_with_two_threads, workers=[worker], pure=False).result()
        result = audit(named("paper-T"), scheduler=cluster.scheduler_address)
        steep = partial(sweep, links(["x^9", "1"], 1, 2), "p0", 1, 2, prove=True, samples=2)
        swept = steep(scheduler=cluster.scheduler_address)
    assert result.certificate == audited("paper-T").certificate
    assert (len(swept.ranges), swept.certificate) == (1, steep().certificate)


@pytest.mark.parametrize("options", [{"jobs": 0}, {"time_limit": 0}, {"time_limit": float("nan")}])
def test_senseless_options_are_refused(options):
    with pytest.raises(InputError, match="must be"):
        audit(named("pigou"), **options)
