"""The numbers by which certificates/coq/checker/System.v names variables and facts."""

from __future__ import annotations

from dataclasses import dataclass

from gadget.coq.layout import Region


def key(*parts: int) -> int:
    """Return the positive number whose bits spell the parts in unary, lowest first."""
    value = 1
    for part in reversed(parts):
        value = (value << part + 1) + (1 << part) - 1
    return value


def derived(serial: int) -> int:
    """Return a name that no law has."""
    return (serial << 11) + (1 << 11) - 1


def here(variable: int) -> int:
    """Return the name of a variable's value in the case, in the proof of a box."""
    return 4 * variable


def change(variable: int) -> int:
    """Return the name of a variable's scaled change, in the proof of a box."""
    return 4 * variable + 2


@dataclass(frozen=True)
class Names:
    """Coq's names for a region. Here j, e and v number the legs, edges and nodes of its part."""

    region: Region

    def flow(self, j: int, e: int) -> int:
        """Return the variable for a leg's flow."""
        return self.players_flow(self.region.owners[j], e)

    def players_flow(self, player: int, e: int) -> int:
        """Return the variable for a flow of any of the game's players."""
        return key(0, player, self.region.edges[e])

    def load(self, e: int) -> int:
        """Return the variable for an edge's total flow."""
        return key(1, self.region.edges[e])

    def price(self, e: int) -> int:
        """Return the variable for an edge's cost per unit."""
        return key(2, self.region.edges[e])

    def slope(self, e: int) -> int:
        """Return the variable for the derivative of that cost."""
        return key(3, self.region.edges[e])

    def potential(self, j: int, v: int) -> int:
        """Return the variable for a leg's distance to a node."""
        return key(4, j, self.region.nodes[v])

    def slack(self, j: int, e: int) -> int:
        """Return the variable for a leg's slack."""
        return key(5, j, self.region.edges[e])

    def variable(self, name: str) -> int:
        """Return the variable that the search calls by this name, such as "f0.1" or "x2"."""
        if name[0] in "xcd":
            return {"x": self.load, "c": self.price, "d": self.slope}[name[0]](int(name[1:]))
        j, place = map(int, name[1:].split("."))
        return {"f": self.flow, "p": self.potential, "s": self.slack}[name[0]](j, place)

    def law(self, kind: str, first: int, second: int = 0) -> str:
        """Return a reference to a law."""
        return f"Fact {self.law_name(kind, first, second)}"

    def law_name(self, kind: str, first: int, second: int = 0) -> int:
        """Return the name of a law. The arguments are those that its key has in System.v."""
        edges, nodes = self.region.edges, self.region.nodes
        match kind:
            case "total":
                parts = 0, 0, edges[first]
            case "sign" | "demand":  # These two take a player, and the others a leg.
                parts = 1 + (kind == "demand"), first, edges[second]
            case "start":
                parts = 3, first, 0
            case "balance" | "distance":
                parts = 4 + (kind == "distance"), first, nodes[second]
            case _:
                parts = 6 + ("slack", "spare", "complement").index(kind), first, edges[second]
        return key(*parts)

    def secant(self, e: int, *, of_slope: bool, upper: bool) -> str:
        """Return a reference to one side of a secant, in the proof of a box."""
        return f"Fact {key(9 + upper, of_slope, self.region.edges[e])}"
