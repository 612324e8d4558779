def test_sweep_brackets_the_change_and_says_what_is_proved(asrg, folder):
    line = "sweep continuum.json --demand p 0 1 --samples 3 --resolution 0.2 --plot sweep.svg"
    text = asrg(line).stdout
    assert "Only the sampled demands are proved" in text
    assert "from 1 to infinite between 0.5 and 0.62." in text
    assert (folder / "sweep.svg").exists()
