"""The command line."""

from cfg_ls.cli.entry import main

__all__ = ["main"]
