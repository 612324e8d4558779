"""What the picture of a network shows for a game and for each kind of result."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from asrg.game import Game
from asrg.messages import counted
from asrg.numbers.reals import Real
from asrg_cli.listing.flows import Flow
from asrg_cli.pictures.canvas import name
from asrg_cli.pictures.networks.chain import DrawnChain, chain_of, draw_chain
from asrg_cli.pictures.networks.figure import MOST_PANELS, Positions, draw_network, most_panels
from gadget import Audit
from gadget.search.results import count_text, product_of
from reduction import Decision, Reduction
from solver import NetworkSolution

Subject = Game | Audit | NetworkSolution | Reduction | Decision

_ANSWERS = {
    True: "Yes: an equilibrium keeps every player within the bound",
    False: "No: no equilibrium keeps every player within the bound",
    None: "Undecided whether an equilibrium keeps every player within the bound",
}


def draw_subject(
    subject: Subject, title: str | None, positions: Positions, costs: bool | None
) -> Figure:
    """Return the network, or for H its chain of copies. A caveat stays under the user's title."""
    game = subject if isinstance(subject, Game) else subject.game
    flow = _approximate_flow(subject)
    chain = chain_of(game) if positions is None and flow is None else None
    most = most_panels(game, costs=bool(costs))
    caption, caveat = _caption(subject, game, None if chain else most)
    title = "\n".join(filter(None, [caption if title is None else title, caveat]))
    if chain:
        return draw_chain(chain, title, *_copy_loads(subject, chain), bool(costs))
    shown: Sequence[Flow] = subject.equilibria[:most] if isinstance(subject, Audit) else ()
    if isinstance(subject, Decision) and subject.witness:
        shown = (subject.witness,)
    if flow is not None:
        shown = (flow,)
    is_bare = isinstance(subject, Game) and len(game.edges) <= 40
    return draw_network(game, shown, title, positions, is_bare if costs is None else costs)


def _approximate_flow(subject: Subject) -> NetworkSolution | None:
    if isinstance(subject, Audit):
        return None if subject.equilibria else subject.approximate
    return subject if isinstance(subject, NetworkSolution) else None


def _caption(subject: Subject, game: Game, most: int | None) -> tuple[str, str]:
    """Return the title and a caveat. The picture has the `most` first equilibria, or all."""
    match subject:
        case Audit() if flow := _approximate_flow(subject):
            verdict = (
                "All equilibria cost the same" if subject.same_costs else subject.status.title()
            )
            return "", f"{verdict}; shown is a flow with {_gap(flow)}"
        case Audit(status="undecided"):
            return "", "Undecided: there may be equilibria that are not shown"
        case Audit(status="infinite"):
            shown = ": two of them" if subject.curve else ": the two ends of a segment"
            return "", "Infinitely many equilibria" + shown * bool(most)
        case Audit() if product := product_of(subject):
            words = name(count_text(product), 50)
            cut = most is not None and len(subject.equilibria) > most
            return f"Exactly {words}", f"The first {most} are shown" * cut
        case Audit(count=int(count)):
            return f"Exactly {counted(count, 'equilibrium', 'equilibria')}", ""
        case NetworkSolution(converged=True):
            return f"A flow with {_gap(subject)}", ""
        case NetworkSolution():
            return "", f"Not converged: the best flow found, with {_gap(subject)}"
        case Decision():
            return _ANSWERS[subject.answer], ""
    return f"{counted(len(game.players), 'player')} on {counted(len(game.edges), 'edge')}", ""


def _gap(flow: NetworkSolution) -> str:
    return f"a relative gap of at most {flow.relative_gap:g}"


def _copy_loads(subject: Subject, chain: DrawnChain) -> tuple[dict[str, list[Real]], Sequence[str]]:
    """Return a copy's totals at each of its equilibria, and the one that each copy is in."""
    if isinstance(subject, Decision) and subject.witness and subject.copies:
        examples = dict(zip(subject.copies, chain.copies, strict=True))
        loads = {key: chain.loads(subject.witness, examples[key]) for key in sorted(examples)}
        return loads, subject.copies
    if isinstance(subject, Audit) and (product := product_of(subject)):
        states = range(min(len(product.points[0]), MOST_PANELS))
        alike = (product.equilibrium([state] * len(product.slots)) for state in states)
        return {str(k): chain.loads(each, chain.copies[0]) for k, each in enumerate(alike, 1)}, ()
    return {}, ()
