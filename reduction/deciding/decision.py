"""The result of `decide`."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from html import escape
from typing import Any

from asrg.equilibrium import Equilibrium
from asrg.game import Game
from asrg.numbers.rationals import fraction_text, short_text
from reduction.weights import target_data, weights_text


@dataclass(frozen=True, repr=False)
class Decision:
    """The `answer`, or None if undecided, and the `reason`: what it rests on, or what is missing.

    `count` is the number of equilibria if that is finite and known, and a yes has a `witness`.
    `certificate` is the text of a proof of the answer, which the independent checker has accepted.
    An answer that has none rests on the checked equilibria and an exact search, and `uncertified`
    says what stood in the way.

    `not_an_instance` is the first difference of a game that is nearly an instance of the reduction
    or, if one was `asserted`, of any game that is not that instance.

    The other fields are None unless the game is an instance of the reduction. `copies` names, for
    each weight, the equilibrium that the witness puts its copy in; if all are in f or g, `subset`
    holds the weights in f. `solvable` is the answer of a separate solver for SUBSET-SUM, and `fit`
    says whether the gadget guarantees the same answer.
    """

    game: Game
    bound: Fraction
    answer: bool | None
    reason: str
    count: int | None = None
    witness: Equilibrium | None = None
    weights: tuple[int, ...] | None = None
    target: Fraction | None = None
    copies: tuple[str, ...] | None = None
    subset: tuple[int, ...] | None = None
    solvable: bool | None = None
    fit: bool | None = None
    certificate: str | None = field(default=None, compare=False)
    uncertified: str | None = None
    not_an_instance: str | None = None
    asserted: bool = False

    @property
    def agrees(self) -> bool | None:
        """Whether the game's answer is that of its SUBSET-SUM; None unless both are known."""
        return None if None in (self.answer, self.solvable) else self.answer == self.solvable

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg decide --json` prints."""
        fields = {
            "answer": self.answer,
            "count": self.count,
            "bound": fraction_text(self.bound),
            "reason": self.reason,
            "witness": self.witness and self.witness.to_dict(digits=digits),
            "certified": self.certificate is not None,
            "uncertified": self.uncertified,
            "not_an_instance": self.not_an_instance,
        }
        if self.weights is None or self.target is None:
            return fields
        return fields | {
            "weights": list(self.weights),
            "target": target_data(self.target),
            "copies": None if self.copies is None else list(self.copies),
            "subset": None if self.subset is None else list(self.subset),
            "solvable": self.solvable,
            "agrees": self.agrees,
            "fit": self.fit,
        }

    def __str__(self) -> str:
        some = f"{'an' if self.answer else 'no'} equilibrium in which nobody pays more than"
        said = self.reason if self.answer is None else f"there is {some} {short_text(self.bound)}"
        lines = [f"{_word(self.answer)}: {said}"]
        if self.subset is not None:
            lines.append(f"the witness stands for the subset {weights_text(self.subset)}")
        elif self.copies is not None:
            odd = sum(name not in ("f", "g") for name in self.copies)
            lines.append(
                f"the witness stands for no subset: of its {len(self.copies):,} copies of the "
                f"gadget, it puts {odd:,} in neither f nor g"
            )
        if self.weights is not None and self.target is not None:
            verdict = {True: ", which agrees", False: ", which DISAGREES", None: ""}[self.agrees]
            lines.append(
                f"SUBSET-SUM for the weights {weights_text(self.weights)} and the target "
                f"{short_text(self.target)}: {_word(self.solvable)}{verdict}"
                f"{'' if self.fit else '; the gadget is unfit'}"
            )
        if self.asserted and self.not_an_instance:
            lines.append(f"the game is NOT the instance that was meant: {self.not_an_instance}")
        elif self.asserted:
            known = "it is undecided whether " * (self.weights is None)
            lines.append(f"{known}the game is the instance that was meant")
        elif self.not_an_instance:
            lines.append(
                "the answer says nothing of SUBSET-SUM, since the game is only nearly an instance "
                f"of the reduction: {self.not_an_instance}"
            )
        if self.uncertified:
            lines.append(f"this answer has no certificate: {self.uncertified}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Decision {'; '.join(str(self).splitlines())}>"

    def _repr_html_(self) -> str:
        lines = "".join(f"<p>{escape(line)}</p>" for line in str(self).splitlines())
        return lines + (self.witness._repr_html_() if self.witness else "")


def _word(answer: bool | None) -> str:
    return {True: "yes", False: "no", None: "undecided"}[answer]
