"""A page as LaTeX that needs no package: `tabular`s, with the paragraphs as comments."""

from collections.abc import Iterable

from asrg_cli.blocks import Block, Table
from asrg_cli.latex.letters import CODE_START, comment
from asrg_cli.latex.tables import tabulars


def source(page: Iterable[Block]) -> str:
    """Return ASCII text for `\\input`. A table too long or too wide for a page comes in parts."""
    parts: list[str] = []
    for block in page:
        if isinstance(block, Table):
            parts += tabulars(block)
        if text := block.footnote if isinstance(block, Table) else block:
            parts.append(comment(text))
    if any(CODE_START in part for part in parts):
        parts.append(comment("LaTeX's standard fonts lack some letters, which print as codes."))
    return "\n\n".join(parts) + "\n"
