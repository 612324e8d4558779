def test_export_to_a_file_or_to_standard_output(asrg, folder):
    assert not asrg("export paper-T --smt2 --out T.smt2").stdout
    assert "(set-logic QF_NRA)" in (script := asrg("export paper-T --smt2").stdout)
    assert (folder / "T.smt2").read_text() == script
