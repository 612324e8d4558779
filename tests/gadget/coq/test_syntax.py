from fractions import Fraction

from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from gadget.coq.syntax import name_text, readable


@settings(derandomize=True, max_examples=50)
@given(st.text(st.sampled_from('(*)"\n\\a é\u202e')))
def test_a_name_cannot_leave_its_comment(name):
    text = name_text(name)
    assert text.isascii()
    assert not set(text) & set('(*)"\n')


@settings(derandomize=True, max_examples=50)
@given(st.integers(), st.sampled_from([1, 2, 3, 40, 10**5, 7 * 10**50]))
def test_a_readable_number_is_exact(top, bottom):
    assert Fraction(readable(fmpq(top, bottom)).replace(" ", "")) == Fraction(top, bottom)
