import threading

from flint import ctx

from asrg.numbers.precision import working_precision


def test_threads_do_not_see_or_leave_each_others_precision():
    before, seen = ctx.prec, []

    def other():
        with working_precision(200):
            seen.append(ctx.prec)

    with working_precision(100):
        (thread := threading.Thread(target=other)).start()
        thread.join(0.05)
        seen.append(ctx.prec)
    thread.join()
    assert (seen, ctx.prec) == ([100, 200], before)
