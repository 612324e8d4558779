"""`python -m certificates FILE`: check a certificate with the standard library alone."""

from __future__ import annotations

import argparse
import io
import json
import os
import sys
from pathlib import Path

from certificates import RejectedError, Report, UnreadableError, check


def main() -> int:
    """Return 0 for a valid certificate, 1 for a rejected one and 2 for an unreadable file."""
    parser = argparse.ArgumentParser(prog="python -m certificates", description=__doc__)
    parser.add_argument("certificate", help="a certificate written by asrg")
    parser.add_argument("--game", help="a JSON, TOML or CSV game that the proof must be about")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    arguments = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        report = check(arguments.certificate, game=_game_file(arguments.game))
    except UnreadableError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except RejectedError as error:
        empty: dict[str, object] = {"count": None, "assumptions": [], "equilibria": []}
        data = {"valid": False, "reason": str(error), **empty}
        _show(json.dumps(data, indent=2) if arguments.json else f"Rejected: {error}")
        return 1
    sys.set_int_max_str_digits(0)  # A count such as 3^10000 is past the default.
    _show(json.dumps(report.to_dict(), indent=2) if arguments.json else _in_words(report))
    return 0


def _game_file(name: str | None) -> str | Path | None:
    """Return the file of a built-in game if that is meant, and it lies beside the checker."""
    builtin = Path(__file__).parents[1] / "gadget" / "games"
    return {path.stem: path for path in builtin.glob("*.json")}.get(name or "", name)


def _in_words(report: Report) -> str:
    lines = [str(report)]
    for position, equilibrium in enumerate(report.equilibria[:10], 1):
        lines.append(f"Equilibrium {position}, flows rounded:")
        for player, flows in equilibrium["flows"].items():
            lines += [f"  {player!r} on {edge!r}: {flow}" for edge, flow in flows.items()]
    return "\n".join(lines + ["Use --json to see more of them."] * (len(report.equilibria) > 10))


def _show(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:  # The reader has seen enough; the exit code still tells the verdict.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


if __name__ == "__main__":
    sys.exit(main())
