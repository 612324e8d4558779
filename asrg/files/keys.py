"""The keys of game files and flow files, with the other names that people give them."""

from asrg.records import COST_KEYS, key_names

_FROM = key_names("from", "source origin tail start src fromnode initnode")
_TO = key_names("to", "target destination head end sink dst dest tonode termnode")

GAME_KEYS = (
    key_names("edges", "links arcs")
    | key_names("players")
    | key_names("bound")
    | key_names("parameters", "params")
    | key_names("zones", "centroids")
)
EDGE_KEYS = (
    key_names("id", "edge link arc server edgeid linkid")
    | _FROM
    | _TO
    | COST_KEYS
    | key_names("costs", "owncosts playercosts")
    | key_names("toll")
)
TRIP_KEYS = _FROM | _TO | key_names("demand", "volume")
PLAYER_KEYS = (
    key_names("id", "player playerid")
    | TRIP_KEYS
    | key_names("trips", "pairs odpairs commodities")
    | key_names("nonatomic")
    | key_names("edges", "links arcs servers allowed allowededges allowedlinks")
    | key_names("count", "copies")
)
FLOW_KEYS = {
    key: key for key in ("flows", "costs", "edge_flows", "total_cost", "paths", "rational", "exact")
} | key_names("stable")
