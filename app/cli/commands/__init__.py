"""One module per command, named after it (`send_back.py` is `izvod send-back`; `import_.py` is `izvod import`).

Each has `HELP`, `add_arguments(parser)` and `run(args) -> int`, and imports heavy libraries inside `run`,
so that `izvod --help` stays quick.
"""
