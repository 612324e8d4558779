"""`python -m certificates FILE`: check a certificate with the standard library alone."""

from __future__ import annotations

import argparse
import io
import json
import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path

from certificates.clock import TimeIsUp, time_limit
from certificates.core.reading import RejectedError, UnreadableError
from certificates.statement import MOST_LISTED, Report, check, rejection

_MOST_SHOWN, _MOST_ROWS = 10, 100
_VALID, _REJECTED, _BAD_FILE, _UNDECIDED, _FAULT = 0, 1, 2, 3, 70


def main() -> int:
    """Return the exit code, which is that of `asrg check`. Only a rejection gives 1."""
    parser = argparse.ArgumentParser(prog="python -m certificates", description=__doc__)
    parser.add_argument("certificate", help="a certificate written by asrg")
    parser.add_argument("--game", help="a JSON, TOML or CSV game that the proof must be about")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "--unconditional", action="store_true", help="reject a proof that assumes anything"
    )
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="end as undecided after this many seconds"
    )
    arguments = parser.parse_args()
    if arguments.time_limit is not None and not arguments.time_limit > 0:
        parser.error("the time limit must be a positive number of seconds")
    try:
        with time_limit(arguments.time_limit):
            code, text = _verdict(arguments)
    except TimeIsUp as stop:
        if not arguments.json:
            return _complain(f"Undecided: {stop}.", _UNDECIDED)
        data = {"status": "undecided", "valid": None, "count": None, "reason": str(stop)}
        code, text = _UNDECIDED, json.dumps(data, indent=2)
    except UnreadableError as error:
        return _complain(f"Error: {error}", _BAD_FILE)
    except KeyboardInterrupt:
        return _complain("Undecided: interrupted.", _UNDECIDED)
    except MemoryError:
        return _complain("Undecided: the memory ran out", _UNDECIDED)
    except Exception:
        fault = "This is a fault in the checker, not a verdict on the certificate."
        return _complain(traceback.format_exc() + fault, _FAULT)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        print(text, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Exiting flushes again.
        if not isinstance(error, BrokenPipeError):  # That reader has merely seen enough.
            return _complain(f"Error: the output cannot be written: {error.strerror}", _BAD_FILE)
    return code


def _verdict(arguments: argparse.Namespace) -> tuple[int, str]:
    try:
        report = check(
            Path(arguments.certificate),
            game=None if arguments.game is None else _game_file(arguments.game),
            unconditional=arguments.unconditional,
            listed=MOST_LISTED if arguments.json else _MOST_SHOWN + 1,
            tell_apart=not arguments.json,
        )
    except UnreadableError:
        raise
    except RejectedError as error:
        data = rejection(error)
        return _REJECTED, json.dumps(data, indent=2) if arguments.json else f"Rejected: {error}"
    sys.set_int_max_str_digits(0)  # A count such as 3^10000 is past the default.
    return _VALID, json.dumps(report.to_dict(), indent=2) if arguments.json else _in_words(report)


def _game_file(name: str) -> Path:
    """Return the file of a built-in game if that is meant, and it lies beside the checker."""
    builtin = Path(__file__).parents[1] / "asrg" / "games"
    return {path.stem: path for path in builtin.glob("*.json")}.get(name, Path(name))


def _in_words(report: Report) -> str:
    lines = [str(report)]
    for position, equilibrium in enumerate(report.equilibria[:_MOST_SHOWN], 1):
        lines.append(f"Equilibrium {position}, flows rounded:")
        flows = [
            f"  {player!r} on {edge!r}: {flow}"
            for player, own in equilibrium["flows"].items()
            for edge, flow in own.items()
        ]
        lines += flows[:_MOST_ROWS]
        if flows[_MOST_ROWS:]:
            lines.append(f"  ... and {len(flows) - _MOST_ROWS:,} more; --json has them all.")
    if len(report.equilibria) > _MOST_SHOWN:
        lines.append("Use --json to see more of them.")
    return "\n".join(lines)


def _complain(text: str, code: int) -> int:
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)
    return code


if __name__ == "__main__":
    sys.exit(main())
