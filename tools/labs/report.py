"""The marks, for a person and for a program."""
import json
import textwrap
from pathlib import Path
from typing import Iterable

from .checks import Outcome
from .definition import Lab

WIDTH = 100
MARGIN = " " * 16


def _field(label: str, text: str) -> None:
    print(f"{label:>{len(MARGIN) - 1}} {textwrap.indent(text, MARGIN).strip()}", flush=True)


def show(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """Prints each as it comes."""
    shown: list[Outcome] = []
    for outcome in outcomes:
        check = outcome.check
        print(f"{'FAIL' if outcome.failure else 'ok':4} {outcome.points:3}/{check.points:<3} "
              f"{check.name}", flush=True)
        if outcome.failure:
            _field("expected:", textwrap.fill(check.expects, WIDTH - len(MARGIN)))
            is_old = bool(shown) and shown[-1].failure == outcome.failure
            _field("got:", "the same as above" if is_old else outcome.failure)
            if outcome.repeat:
                _field("to repeat:", outcome.repeat)
        shown.append(outcome)
    return shown


def save(lab: Lab, outcomes: list[Outcome], path: Path) -> tuple[int, int]:
    """Returns the score, and what it is out of."""
    score, most = sum(each.points for each in outcomes), sum(each.points for each in lab.check)
    checks = [{"name": each.check.name, "passed": not each.failure, "score": each.points,
               "max_score": each.check.points, "expected": each.check.expects, "got": each.failure}
              for each in outcomes]
    result = {"lab": lab.number, "title": lab.title, "score": score, "max_score": most,
              "checks": checks}
    path.write_text(json.dumps(result, indent=2) + "\n")
    return score, most
