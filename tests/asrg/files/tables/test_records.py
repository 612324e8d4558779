import pytest

from asrg import InputError


@pytest.mark.parametrize(
    "text",
    [
        "id,cost\na,x\nb,1/2/2026\nid,demand\np,1",
        "id;cost\na;x\nb;02.01.2026\nid;demand\np;1",
        "id,cost,cost for p\na,x,2026-01-02\nid,demand\np,1",
        "id,cost,costs\na,x,p: 1/2/26\nid,demand\np,1",
        "id,cost\na,x\nid,demand\np,01/02",
        "id,cost,toll\na,x,1/2/2026\nid,demand\np,1",
    ],
)
def test_a_date_is_no_number(read, text):
    with pytest.raises(InputError, match="looks like a date"):
        read(text)


@pytest.mark.parametrize(
    "error",
    [
        "#NAME?",
        "#DIV/0!",
        "#N/A",
        "####",
        "#WERT!",
        "#NV",
        "#¿NOMBRE?",
        "#Н/Д",
        "#SAKNAS",
        "#n/a",
        "#N/A N/A",
    ],
)
def test_an_error_in_a_single_column_is_no_comment(read, error):
    with pytest.raises(InputError, match=r"line 3: the cost is .* a spreadsheet's error"):
        read(f"cost\nx\n{error}\n2x\n\ndemand\n1")
    with pytest.raises(InputError, match=r"line 6: the demand is .* a spreadsheet's error"):
        read(f"cost\nx\n\ndemand\n1\n{error}")


@pytest.mark.parametrize(
    "row", ["#REF!,2x", "#N/A,#N/A", "#N/A", "####,####", "\n#N/A\n", "b,#NUM!"]
)
def test_an_error_in_a_wider_table_is_refused(read, row):
    with pytest.raises(InputError, match="a spreadsheet's error"):
        read(f"id,cost\na,x\n{row}\nid,demand\np,1")


@pytest.mark.parametrize("row", ["####,", "#SAKNAS,"])
def test_an_error_in_a_first_column_of_numbers_is_refused(read, row):
    with pytest.raises(InputError, match="line 5: the demand is"):
        read(f"cost\nx\ndemand,count\n1,2\n{row}")


def test_rules_remarks_and_errors_in_remarks_do_no_harm(read):
    game, notes = read("id,cost,note\na,x,#N/A\n########\n#TODO\n#really?\nb,1\nid,demand\np,1")
    assert ([edge.id for edge in game.edges], notes) == (["a", "b"], "")
