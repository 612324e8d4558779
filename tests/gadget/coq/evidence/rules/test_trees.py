from gadget.coq.exporting import export
from tests.gadget.coq.games import certificate, links


def test_the_steps_for_a_case_that_is_plainly_empty_are_passed_over():
    data = certificate(links(["x^2", "1"], [1]))
    (closing,) = data["parts"][0]["proof"]
    beyond = {"rule": "sign", "name": "n", "polynomial": {"x0": "1", "1": "-2"}}
    again = {"rule": "sign", "name": "m", "polynomial": {"x1": "1", "1": "-1/2"}}
    absurd = {"rule": "contradiction", "terms": [["1", "x0>"], ["1", "x0<"]]}
    data["parts"][0]["proof"] = [again, beyond, closing, again, absurd, absurd, closing]
    evidence = export(data).files["Evidence.v"]
    assert [evidence.count(word) for word in ("(Sign ", "(Empty ", "(Only ")] == [2, 1, 2]
