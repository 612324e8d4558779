"""`asrg check`: what a certificate proves."""

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import JSON_DIGITS, Output, Source


@click.command()
@click.argument("certificate", metavar="CERT")
@options.source(
    click.option("--game", metavar="GAME", help="Confirm that the proof is about GAME.")
)
@click.option("--unconditional", is_flag=True, help="Reject a proof that assumes anything.")
@options.time_limit(None)
@options.output()
def check(certificate: str, source: Source | None, output: Output, unconditional: bool) -> Exit:
    """Check the certificate CERT, and print the statement that it proves.

    A rejected certificate gives exit code 1. `python -m certificates CERT` runs the same checker
    with the standard library alone.

    \b
    Examples:
      asrg check T.json
      asrg check T.json --game paper-T --json
    """
    from pathlib import Path

    import certificates
    from asrg.errors import InputError
    from asrg.files.documents import game_to_dict
    from asrg.files.text_files import path_text
    from asrg_cli.numerals import DIGITS
    from asrg_cli.pages.certificates import check_page
    from asrg_cli.pages.equilibria import MOST_SHOWN
    from asrg_cli.progress import progress
    from certificates.statement import MOST_LISTED, rejection

    game = game_to_dict(source.load()) if source else None
    try:
        with progress("Checking"):
            report = certificates.check(
                Path(certificate),
                game=game,
                digits=output.digits or (JSON_DIGITS if output.json else DIGITS),
                listed=MOST_LISTED if output.json else MOST_SHOWN + 1,
                unconditional=unconditional,
                tell_apart=not output.json,
            )
    except certificates.UnreadableError as error:
        is_named = str(error).startswith(repr(str(Path(certificate))))
        place = "" if is_named else f"cannot check {path_text(certificate)}: "
        raise InputError(f"{place}{error}") from None
    except certificates.RejectedError as error:
        data = rejection(error)
        output.show(lambda _: data, lambda _: [f"Rejected: {data['reason']}"])
        return Exit.FALSE
    name = source.name if source else None
    output.show(lambda d: report.to_dict(digits=d), lambda d: check_page(report, name, d))
    return Exit.DONE
