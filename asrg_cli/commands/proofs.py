"""The commands about certificates and the paper: check, prove, states and claims."""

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
    from asrg import InputError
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


@click.command(short_help="Solve the paper's 144 states.")
@click.option("--basis", is_flag=True, help="Show each state's equations, basis and roots.")
@options.certificate
@options.time_limit()
@options.plot("the grid of states")
@options.output()
@options.source(click.argument("game", default="paper-T"))
def states(
    source: Source,
    output: Output,
    basis: bool,
    certificate: str | None,
    time_limit: float,
    plot: str | None,
) -> Exit:
    """Solve each of the paper's 144 states, and say what rules out each real root.

    GAME is paper-T by default, or any game of its shape for which the paper's symmetry lemma
    holds. The certificate assumes that lemma; that of `asrg audit` assumes nothing.

    \b
    Examples:
      asrg states
      asrg states paper-T-printed --basis
      asrg states repaired-G --plot states.pdf --certificate states.json
    """
    import gadget
    from asrg_cli import destinations
    from asrg_cli.pages.states import states_page
    from asrg_cli.progress import progress

    destinations.prepare(certificate, plot=plot, inputs=source.files)
    with progress("Solving the states"), source.loaded_to("list the states of") as game:
        result = gadget.states(game, time_limit=time_limit)
    destinations.save_certificate(certificate, result.certificate)
    output.show(lambda d: result.to_dict(digits=d), lambda d: states_page(result, d, bases=basis))
    destinations.save_picture(plot, result)
    return Exit.UNDECIDED if result.count is None else Exit.DONE


@click.command(short_help="Prove the results about the paper's gadgets again.")
@click.option("--out", metavar="DIR", help="Write the certificates to this directory.")
@options.output(tables=False, decimals=False)
def prove(out: str | None, output: Output) -> Exit:
    """Regenerate every shipped certificate, and check it.

    A shipped copy that is missing, stale or invalid gives exit code 1.

    \b
    Examples:
      asrg prove
      asrg prove --out proofs && python -m certificates proofs/paper-T.json
    """
    import reduction
    from asrg_cli import destinations
    from asrg_cli.pages.certificates import proofs_page
    from asrg_cli.progress import progress

    if out is not None:
        destinations.prepare_directory(out)
    with progress("Proving") as tell:
        result = reduction.prove(out=out, progress=tell)
    output.show(lambda _: result.to_dict(), lambda _: proofs_page(result, out))
    return Exit.DONE if result.ok else Exit.FALSE


@click.command(short_help="Decide each checkable claim of the paper.")
@options.plot("the cost planes of both gadgets")
@options.output(decimals=False)
def claims(output: Output, plot: str | None) -> None:
    """Decide each checkable claim of the paper's hardness proof, with exact evidence.

    The exit code is 0 once every claim is decided, whether it holds or fails.

    \b
    Examples:
      asrg claims
      asrg claims --plot cost-plane.pdf
    """
    import gadget
    import reduction
    from asrg_cli import destinations
    from asrg_cli.pages.hardness import claims_page
    from asrg_cli.progress import progress

    destinations.prepare(plot=plot)
    with progress("Checking the claims"):
        result = reduction.claims()
        names = ("paper-G", "repaired-G") if plot else ()
        planes = {name: reduction.fitness(gadget.builtin_game(name)) for name in names}
    output.show(lambda _: result.to_dict(), lambda _: claims_page(result))
    destinations.save_picture(plot, planes)
