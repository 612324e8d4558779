"""`asrg prove`: the shipped certificates, made and checked again."""

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output


@click.command()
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
