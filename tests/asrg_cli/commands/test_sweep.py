def test_sweep_brackets_the_change_and_says_what_is_proved(asrg, folder):
    line = "sweep continuum.json --demand p 0 1 --samples 3 --resolution 0.2 --plot sweep.svg"
    text = asrg(line).stdout
    assert "Only the sampled demands are proved" in text
    assert "from 1 to infinite between 0.5 and 0.62." in text
    assert (folder / "sweep.svg").exists()


def test_the_user_chooses_what_to_follow(asrg, folder):
    line = "sweep pigou.json --demand a 0 1 --samples 3 --jobs 1 --edge-flow road --cost b"
    assert asrg(f"{line} --digits 3 --csv --plot a.svg").stdout.splitlines() == [
        "demand,count,equilibrium,total flow on road,cost of b",
        "0,1,1,0.5,0.25",
        "0.5,1,1,0.667,0.389",
        "1,1,1,0.667,0.389",
    ]
    assert "<!-- cost of b -->" in (folder / "a.svg").read_text()
    rows = asrg(f"{line} --flow a ferry --total-cost").stdout.splitlines()
    assert ["0.5", "1", "1", "1/6", "2/3", "7/18"] in [row.split()[:6] for row in rows]
    assert "did you mean 'road'" in asrg(f"{line} --flow a raod", 2).stderr


def test_a_parameter(asrg):
    line = "sweep toll-road.toml --parameter K 0 1 --samples 3 --total-cost --jobs 1"
    assert asrg(f"{line} --csv").stdout.splitlines() == [
        "K,count,equilibrium,total cost",
        "0,1,1,1",
        "0.5,1,1,0.75",
        "1,1,1,1",
    ]
    assert "Audited 3 values of the parameter K" in asrg(line).stdout
    assert "either" in asrg(f"{line} --demand drivers 0 1", 2).stderr
