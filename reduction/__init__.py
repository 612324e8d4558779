"""The reduction from SUBSET-SUM: judge a gadget, build the game H, decide it, test the paper."""

from reduction.building.fit import Counterexample, Fitness, fitness
from reduction.building.instance import Reduction, reduce
from reduction.deciding.decision import Decision, decide
from reduction.paper_claims import Claim, Claims, claims
from reduction.proving import Proof, Proofs, prove
from reduction.weights import load_weights

__all__ = [
    "Claim",
    "Claims",
    "Counterexample",
    "Decision",
    "Fitness",
    "Proof",
    "Proofs",
    "Reduction",
    "claims",
    "decide",
    "fitness",
    "load_weights",
    "prove",
    "reduce",
]
