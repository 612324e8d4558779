from asrg_cli.latex.letters import comment, escaped, text_atoms


def test_text_stays_text():
    assert escaped("a_1 & \\b") == r"a\_1 \& \textbackslash{}b"
    assert escaped("éλΛ東") == r"\'{e}$\lambda$$\Lambda${[}U+6771{]}"


def test_comments_are_plain():
    assert comment("≈1 at café 東\rx") == "% ~1 at cafe [U+6771][U+000D]x"


def test_only_a_long_word_can_be_broken():
    assert [atom.tex for atom in text_atoms("to Wolverhampton")] == ["to ", *"Wolverhampton"]
