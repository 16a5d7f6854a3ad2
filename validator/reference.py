"""The manual's page of problem codes. To renew it: `python -m izvod.validator.reference > docs/problems.md`."""

import sys

from izvod.validator.codes import CODES, Layer

_INTRODUCTION = """\
# Problem codes

Every problem has a code that never changes its meaning. An *error* holds a work at its stage. A *warning* does not,
and can be waived with a reason. [Validation](validation.md) explains the layers and the problem list.

This page is generated from `validator/codes.py` by `python -m izvod.validator.reference`.
"""
_HEADINGS = {
    Layer.SYNTAX: "Syntax",
    Layer.DTD: "The DTD",
    Layer.STRUCTURE: "Structure",
    Layer.LINKS: "Links",
    Layer.CARD: "The card",
}


def reference() -> str:
    lines = [_INTRODUCTION]
    for layer, heading in _HEADINGS.items():
        lines += [f"## {heading}", "", "| Code | Severity | Meaning | One-click fix |", "|---|---|---|---|"]
        codes = (code for code in CODES if code.layer == layer)
        lines += [*(f"| `{code.name}` | {code.severity} | {code.meaning} | {code.fix} |" for code in codes), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
