"""True and false, as people type them and as spreadsheets translate them."""

from asrg.errors import InputError
from asrg.messages import quoted

_TRUE = "true t yes y 1 1.0 wahr ja vrai oui verdadero sí vero verdadeiro sim waar prawda истина да"
_FALSE = "false f no n 0 0.0 falsch nein faux non falso não onwaar nee fałsz ложь нет"
_TRUTHS = dict.fromkeys(_TRUE.split(), True) | dict.fromkeys(_FALSE.split(), False)


def as_truth(cell: str, key: str) -> bool:
    """Return what a cell in the column `key` says."""
    if (truth := _TRUTHS.get(cell.lower())) is None:
        raise InputError(f"'{key}' must be true or false, not {quoted(cell)}")
    return truth
