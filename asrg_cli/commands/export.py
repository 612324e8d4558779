"""`asrg export`: the equilibrium conditions for an SMT solver."""

import click

from asrg_cli import options
from asrg_cli.options import Source


@click.command()
@click.option("--smt2", is_flag=True, expose_value=False, help="As SMT-LIB 2, the default.")
@click.option("--out", metavar="FILE", help="Write to this file, not to standard output.")
@options.game
def export(source: Source, out: str | None) -> None:
    """Write the equilibrium conditions of GAME for Z3 or cvc5, in the logic QF_NRA.

    \b
    Examples:
      asrg export examples/pigou.json --smt2 | z3 -in
      asrg export paper-T --smt2 --out T.smt2
    """
    import gadget
    from asrg.files.text_files import write_atomically
    from asrg_cli import destinations, terminal

    destinations.prepare(out, inputs=source.files)
    with source.loaded_to("export") as game:
        script = gadget.to_smt2(game)
    if out:
        write_atomically(out, script)
    else:
        terminal.write(script)
