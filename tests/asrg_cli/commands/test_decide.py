from asrg import audit, load_game


def test_yes_and_no_are_both_done(asrg, data):
    assert asrg("decide pigou.json --bound 7/18").stdout.startswith("Yes")
    result = data("decide pigou.json --bound 0.388")
    assert (result["answer"], result["count"], result["witness"]) == (False, 1, None)
    assert "give one with --bound" in asrg("decide pigou.json", 2).stderr
    assert data("decide paper-T --bound 1e7 --time-limit 0.001", 3)["answer"] is None


def test_the_witness_is_for_those_who_ask(asrg):
    line = "decide pigou.json --bound 7/18"
    assert "road" not in asrg(line).stdout
    assert all(
        "road" in asrg(f"{line} {flag}").stdout for flag in ("--witness", "--csv", "--latex")
    )


def test_the_answer_and_the_subset_come_first_and_the_certificate_is_checked(asrg, data):
    asrg("reduce 3 5 9 --target 8 --out H.json")
    lines = asrg("decide H.json --certificate yes.json").stdout.splitlines()
    assert lines[0].startswith("Yes: there is an equilibrium")
    assert lines[1] == "The witness stands for the subset {3, 5}."
    report = data("check yes.json --game H.json")
    assert (report["answer"], report["bound"], report["agrees"]) == (True, "34691784", True)
    assert (report["weights"], report["target"], report["conditional"]) == ([3, 5, 9], 8, False)


def test_the_papers_counterexample_gives_exit_code_1_and_its_certificate(asrg):
    asrg("reduce 1 2 --gadget paper-G --out H.json")
    assert "DISAGREES" in asrg("decide H.json --certificate wrong.json", 1).stdout
    assert "NOT that of SUBSET-SUM" in " ".join(asrg("check wrong.json").stdout.split())


def test_a_certificate_that_cannot_be_written_is_explained(asrg, folder, data):
    [equilibrium] = audit(load_game("steep-links.json")).equilibria
    bound = max(equilibrium.costs.values()).enclosure(300)[1]
    (folder / "old.json").write_text("{}")
    result = asrg(f"decide steep-links.json --bound {bound} --certificate old.json", 3)
    assert result.stdout.startswith("Yes")
    assert "is from an earlier run" in " ".join(result.stderr.split())
    assert data(f"decide steep-links.json --bound {bound}")["certified"] is False


def test_a_certificate_never_overwrites_the_game(asrg):
    assert "an input" in asrg("decide pigou.json --bound 1 --certificate pigou.json", 2).stderr


def test_weights_assert_the_instance(asrg, data, folder):
    asrg("reduce 1 2 --target 1 --out H.json")
    (folder / "weights.txt").write_text("2\n1\n")
    assert data("decide H.json --weights weights.txt --target 1")["not_an_instance"] is None
    wrong = data("decide H.json --weights 1,2", 1)
    assert (wrong["answer"], wrong["not_an_instance"]) == (
        True,
        "its bound is for the target 1, not 3/2",
    )
    assert "only nearly an instance" in " ".join(asrg("decide H.json --bound 5").stdout.split())
    assert "--target needs --weights" in asrg("decide H.json --target 1", 2).stderr
