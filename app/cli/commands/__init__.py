"""One module per command, named after it (`send_back.py` is `izvod send-back`; `import_.py` is `izvod import`).

Each has `HELP`, `add_arguments(parser)` and `run(args)`, which returns an exit status if it can be other than 0.
Heavy libraries are imported inside `run`, so that `izvod --help` stays quick.
"""
