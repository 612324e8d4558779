"""Make --time-limit cover the whole of each command that has the flag."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from asrg_cli.options import Output
    from gadget.search.auditing import Audit

# A command that can report part of its work gets this long to check and print that part.
_GRACE_SECONDS = 3.0
_ALL_OR_NOTHING = ("solve", "check", "coq")
_UNDECIDED: dict[str | None, dict[str, object]] = {
    "audit": {"count": None, "equilibria": [], "open_cases": 1},
    "states": {"count": None, "equilibria": [], "states": []},
    "sweep": {"changes": [], "samples": []},
    "decide": {"answer": None, "count": None, "witness": None},
    "fitness": {"fit": None},
    "check": {"valid": None, "count": None},
}

optional = click.option(
    "--time-limit",
    type=float,
    metavar="S",
    help="End as undecided after this many seconds; by default there is no limit.",
)
"""The flag for a command that has nothing to report until it is done. It never sees the value."""


def limited(command: click.Command) -> click.Command:
    """Put the command under a supervisor whenever it has a time limit."""
    callback, name = command.callback, command.name
    if callback is None or all(each.name != "time_limit" for each in command.params):
        return command

    def run(time_limit: float | None, **options: Any) -> Any:
        if time_limit is None:
            return callback(**options)
        from asrg.workers.deadline import Deadline
        from asrg_cli.supervisor import supervised

        limit, grace = Deadline.after(time_limit), 0.0
        if name not in _ALL_OR_NOTHING:
            options["time_limit"], grace = limit, _GRACE_SECONDS
        fields = {"status": "undecided", **_UNDECIDED.get(name, {})}
        if options.get("optimum"):
            from certificates import Optimum

            fields |= Optimum(reason="the time ran out").to_dict()
        return supervised(
            lambda: callback(**options), limit, grace, fields if options.get("json") else None
        )

    command.callback = run
    return command


def keep_findings(result: Audit, output: Output) -> None:
    """See to it that what an audit found is reported even if printing outlasts the limit."""
    from asrg_cli.options import JSON_DIGITS
    from asrg_cli.supervisor import if_cut_short

    remark = f" while printing; the audit itself was {result}"
    if_cut_short(remark, {"open_cases": result.open_cases})
    if (output.digits or 0) > JSON_DIGITS:
        fields = {"equilibria": result.to_dict()["equilibria"]} if output.json else {}
        if_cut_short(f"{remark}; ask for fewer --digits", fields)
