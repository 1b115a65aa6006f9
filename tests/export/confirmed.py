"""Stands in for NuSMV and PRISM, which neither Debian nor conda-forge packages.

Each file of confirmed/ holds a model without its comments, under the answer that the peer gave. If
today's export is the same text, that answer still stands. To renew the files, run the tests with
the peer on PATH and STABCHECK_CONFIRM=1.
"""
from __future__ import annotations

import difflib
import json
import os
import re
import shutil
from pathlib import Path
from typing import Any, Callable, Sequence

FOLDER = Path(__file__).with_name("confirmed")
PEERS = {"smv": "NuSMV", "prism": "prism"}
# PRISM's queries stand in comments that begin with "//?".
COMMENTS = {"smv": r"(^|\s)--.*", "prism": r"//(?!\?).*"}


def code_of(model: str, target: str) -> list[str]:
    """Comments are left out since they hold paths and line numbers."""
    lines = (re.sub(COMMENTS[target], "", line).strip() for line in model.splitlines())
    return [line for line in lines if line]


def path_of(arguments: Sequence[str], target: str) -> Path:
    words = (re.sub(r"\W", "", Path(word).name.removesuffix(".stab"), flags=re.ASCII)
             for word in arguments if not word.startswith("-"))
    return FOLDER / f"{'-'.join(words)}.{target}"


def answer(arguments: Sequence[str], target: str, model: str, ask: Callable[[str], Any]) -> Any:
    """What `ask` says of `model` if the peer is installed, and otherwise what it once said."""
    path = path_of(arguments, target)
    code = code_of(model, target)
    if shutil.which(PEERS[target]):
        said = ask(model)
        if os.environ.get("STABCHECK_CONFIRM"):
            heading = json.dumps(said, sort_keys=True)
            FOLDER.mkdir(exist_ok=True)
            path.write_text("\n".join([heading, *code, ""]), encoding="utf-8")
        return said
    heading, *stored = path.read_text(encoding="utf-8").splitlines() if path.exists() else [""]
    if not heading or code != stored:
        change = "\n".join(difflib.unified_diff(stored, code, str(path), "today", lineterm=""))
        raise AssertionError(f"{PEERS[target]} has not confirmed this export. Put it on PATH, and "
                             f"run this test with STABCHECK_CONFIRM=1.\n{change}")
    return json.loads(heading)
