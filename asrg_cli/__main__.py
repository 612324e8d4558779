"""`python -m asrg_cli` is the `asrg` command."""

from asrg_cli.main import main

if __name__ == "__main__":
    main(prog_name="asrg")
