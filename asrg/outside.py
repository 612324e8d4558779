"""What lies outside the model: the keys by which people ask for it, and the usual way round."""

HARD_CAPACITY = (
    "hard capacities are outside the model; the usual way round is a cost that grows without "
    "bound at the capacity c, such as x + 1/(c - x), or a steep kink there, such as "
    "x + max(0, 1000*(x - c))"
)
UNDIRECTED = (
    "undirected edges are outside the model, where every edge has one direction; the usual way "
    "round is two opposite edges with ids of their own, or, if both directions share one load, an "
    "edge a -> b with the cost, and edges of cost 0 from both ends to a and from b to both ends"
)
NONATOMIC = (
    "nonatomic (Wardrop) traffic is outside the model, where every player controls a positive "
    "demand; the usual way round is many small players, such as a count of 1000 with a thousandth "
    "of the demand each, whose equilibrium approaches Wardrop's"
)
SEVERAL_PAIRS = (
    "a player with several sources or targets is outside the model; the usual way round is a "
    "player for each pair, though these then compete, or, if any of the targets will do, one more "
    "node that each of them reaches at cost 0"
)
UNSPLITTABLE = (
    "every player may split its demand at will, and unsplittable or integer flows are outside the "
    "model; 'edges' can confine a player to a path"
)
NOT_ALGEBRAIC = (
    "takes polynomials and their quotients, in pieces, and not fractional powers, exp or log; the "
    "usual way round is the nearest whole power, or the max of a few tangents to the cost"
)

REASONS = {
    name: reason
    for reason, names in {
        HARD_CAPACITY: "capacity capacities cap hardcapacity maxflow maxload maxcapacity "
        "upperbound flowlimit",
        UNDIRECTED: "directed undirected bidirectional bidirected twoway oneway bothways between",
        NONATOMIC: "nonatomic atomic wardrop infinitesimal",
        SEVERAL_PAIRS: "pairs odpairs commodities sources targets origins destinations sinks",
        UNSPLITTABLE: "splittable unsplittable integral",
    }.items()
    for name in names.split()
}
"""The reason to refuse a key, written in lower case and without spaces or hyphens."""
