"""`python -m asrg_cli` is the `asrg` command."""

from asrg.homes import forget_current_folder

if __name__ == "__main__":
    forget_current_folder()
    from asrg_cli.main import main

    main(prog_name="asrg")
