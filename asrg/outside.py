"""Keys that people try and a game does not have, each with the way to say what they mean."""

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
    "for selfish drivers, each too small to affect a cost (Wardrop's model), give their player "
    "'nonatomic': true, and their whole demand"
)
SEVERAL_PAIRS = (
    "for a player with several sources or targets, give it 'trips', each with 'from', 'to' and "
    "'demand'; in a table, give its rows one name in a column 'fleet'"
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
        SEVERAL_PAIRS: "sources targets origins destinations sinks",
        UNSPLITTABLE: "splittable unsplittable integral",
    }.items()
    for name in names.split()
}
"""The reason to refuse a key, written in lower case and without spaces or hyphens."""
