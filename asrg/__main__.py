"""`python -m asrg` is the `asrg` command."""

from runpy import run_module

if __name__ == "__main__":
    run_module("asrg_cli", run_name="__main__")
