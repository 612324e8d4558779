"""`asrg check`: what a certificate proves."""

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import JSON_DIGITS, Output, Source

_DIGITS_TO_TELL_APART = 700  # The checker parts two equilibria with at most 2,048 bits.


@click.command(short_help="Check a certificate, and print what it proves.")
@click.argument("certificate", metavar="CERT")
@options.source(
    click.option("--game", metavar="GAME", help="Confirm that the proof is about GAME.")
)
@options.output()
def check(certificate: str, source: Source | None, output: Output) -> Exit:
    """Check the certificate CERT, and print the statement that it proves.

    A rejected certificate gives exit code 1. `python -m certificates CERT` runs the same checker
    with the standard library alone.

    \b
    Examples:
      asrg check T.json
      asrg check T.json --game paper-T --json
    """
    import certificates
    from asrg.errors import InputError
    from asrg.files.documents import game_to_dict
    from asrg.files.text_files import path_text
    from asrg_cli.pages.certificates import check_page, rejection
    from asrg_cli.pages.equilibria import MOST_SHOWN
    from asrg_cli.progress import progress

    game = game_to_dict(source.load()) if source else None
    extent = {"digits": output.digits or JSON_DIGITS}
    if not output.json:
        extent = {"digits": max(extent["digits"], _DIGITS_TO_TELL_APART), "listed": MOST_SHOWN + 1}
    try:
        with progress("Checking"):
            report = certificates.check(certificate, game=game, **extent)
    except certificates.UnreadableError as error:
        is_named = str(error).startswith(repr(certificate))
        place = "" if is_named else f"cannot check {path_text(certificate)}: "
        raise InputError(f"{place}{error}") from None
    except certificates.RejectedError as error:
        reason = str(error)
        output.show(lambda _: rejection(reason), lambda _: [f"Rejected: {reason}"])
        return Exit.FALSE
    name = source.name if source else None
    output.show(lambda _: report.to_dict(), lambda d: check_page(report, name, d))
    return Exit.DONE
