"""The reduction from SUBSET-SUM: judge a gadget, build the game H, decide it, test the paper."""

from reduction.composition import Reduction, reduce
from reduction.decision import Decision, decide
from reduction.fit import Counterexample, Fitness, fitness
from reduction.paper import Claim, Claims, claims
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
