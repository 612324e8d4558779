"""`asrg coq`: a folder in which Coq proves what a certificate states."""

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output


@click.command()
@click.argument("certificate", metavar="CERT")
@click.option("--out", metavar="DIR", required=True, help="Write the proof into this folder.")
@options.time_limit()
@options.output(tables=False, decimals=False)
def coq(certificate: str, out: str, output: Output) -> Exit:
    """Write a folder in which `make` has Coq prove the statement of CERT.

    For a fit gadget's certificate, Coq also proves the reduction for all instances, and it decides
    an instance through that theorem.

    The game must have no cycle, and smooth piecewise polynomial costs that all players share.
    Writing the folder needs no Coq; `make` needs Debian's coq and libcoq-bignums.

    \b
    Examples:
      asrg audit paper-T --certificate T.json
      asrg coq T.json --out T-in-coq && make -C T-in-coq
      asrg coq certificates/shipped/repaired-G-fit.json --out G && make -C G
    """
    import shlex

    import certificates
    from asrg.errors import InputError
    from asrg.files.text_files import path_text
    from asrg.messages import located, printable
    from asrg_cli.progress import progress
    from certificates.files import load
    from certificates.statement import rejection
    from gadget.coq.folder import write_folder
    from reduction.coq.exporting import export

    data = None
    try:
        data = load(certificate)
        with progress("Exporting"), located(f"cannot export {path_text(certificate)}"):
            result = export(data)
    except certificates.UnreadableError as error:
        place = "" if data is None else f"cannot export {path_text(certificate)}: "
        raise InputError(f"{place}{error}") from None
    except certificates.RejectedError as error:
        fields = rejection(error)
        output.show(lambda _: fields, lambda _: [f"Rejected: {fields['reason']}"])
        return Exit.FALSE
    write_folder(out, result.files)
    theorems = {theorem.name: theorem.words for theorem in result.theorems}
    lines = [
        f"Wrote {path_text(out)}, whose Result.v states:",
        *(f"Theorem {name}: {words}." for name, words in theorems.items()),
        *(f"Note: {note}." for note in result.notes),
        *["The certificate's social optimum is not among them."] * ("optimum" in data),
        f"To have Coq check that, run: make -C {printable(shlex.quote(out))}",
    ]
    output.show(lambda _: {"out": out, "theorems": theorems}, lambda _: lines)
    return Exit.DONE
