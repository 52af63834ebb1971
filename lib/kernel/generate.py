#!/usr/bin/env python3
"""Writes the generated_* files of the kernel from formulas.py, or checks that they are current."""

import argparse
import sys
from pathlib import Path

import emit
from expression import Formula, Quotient, Stage
from formulas import FORMULAS


def source(name: str, purpose: str, includes: list[str], lines: list[str]) -> str:
    """A whole file."""
    opening = [f"/* {purpose}", " * Written by generate.py from formulas.py. Do not edit. */"]
    body = [*(f'#include "kernel/{include}"' for include in includes), "", *lines]
    if name.endswith(".h"):
        guard = "MF_KERNEL_" + name.upper().replace(".", "_")
        body = [f"#ifndef {guard}", f"#define {guard}", "", *body, "#endif"]
    return "\n".join(opening + body).rstrip() + "\n"


def declarations(formula: Formula) -> list[str]:
    """The later stages of one formula."""
    exact = emit.call(*emit.exact_signature(formula), ";")
    return [f"/* {formula.summary} */", *emit.wide_declarations(formula), *exact, ""]


def outputs() -> dict[str, str]:
    """The text of each generated file."""
    filters, wide, exact = ([f for f in FORMULAS if stage in f.stages] for stage in Stage)
    constructions = [f for f in exact if isinstance(f.result, Quotient)]
    predicates = [f for f in exact if f not in constructions]
    files = {
        "generated_filters.h": (
            "The first stage: each polynomial in doubles, with a bound on its error.",
            ["estimate.h"],
            [emit.filter_function(formula) for formula in filters],
        ),
        "generated_stages.h": (
            "The double-double and exact stages of each formula; stages.h says what they return.",
            ["dyadic.h", "point.h"],
            [declarations(formula) for formula in exact],
        ),
        "generated_wide.h": (
            "The double-double stage, compiled once for each kind of lanes.",
            ["generated_stages.h", "wide.h"],
            [emit.wide_function(formula) for formula in wide],
        ),
        "generated_predicates.c": (
            "The exact stage of the predicates.",
            ["generated_stages.h"],
            [emit.exact_function(formula) for formula in predicates],
        ),
        "generated_constructions.c": (
            "The exact stage of the constructions.",
            ["generated_stages.h"],
            [emit.exact_function(formula) for formula in constructions],
        ),
    }
    return {
        name: source(name, purpose, includes, [line for part in parts for line in part])
        for name, (purpose, includes, parts) in files.items()
    }


def main() -> int:
    """Returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if out of date")
    check = parser.parse_args().check
    status = 0
    for name, text in outputs().items():
        path = Path(__file__).with_name(name)
        if path.exists() and path.read_text(encoding="utf-8") == text:
            continue
        if check:
            sys.stderr.write(f"{path} is out of date: run {__file__}\n")
            status = 1
        else:
            path.write_text(text, encoding="utf-8")
    return status


if __name__ == "__main__":
    sys.exit(main())
