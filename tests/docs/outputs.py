"""Compare the outputs that a page shows with those that its examples give now."""

import difflib
import re
from decimal import Decimal

from scripts.refresh_docs import ROOT, run_page

# These are run in `test_tutorials.py`, which also checks what their prose claims.
TUTORIALS = [
    ROOT / "docs" / name
    for name in (
        "field-linguists.md",
        "word-lists.md",
        "nlp-engineers.md",
        "pipelines.md",
        "usage.md",
    )
]

SAMPLING_TIME = re.compile(r"(?<= sweeps in )\d+\.\d(?= s)")
TABLE_WITH_SECONDS = re.compile(r"(?<=  seconds\n)(?:.* \d+\.\d+\n)+")
LAST_COLUMN = re.compile(r"\S+$", re.M)
FRACTION = re.compile(r"(\d+\.\d+)")
# Processors differ in how they vectorise sums, so a fourth decimal may round the other way.
TOLERANCE = Decimal("0.0001")


def mask_times(text):
    text = SAMPLING_TIME.sub("TIME", text)
    return TABLE_WITH_SECONDS.sub(lambda rows: LAST_COLUMN.sub("TIME", rows[0]), text)


def is_same_output(shown, fresh):
    # Splitting puts the fractions at the odd places, and the text around them at the even ones.
    old, new = (FRACTION.split(mask_times(text)) for text in (shown, fresh))
    return old[::2] == new[::2] and all(
        abs(Decimal(a) - Decimal(b)) <= TOLERANCE for a, b in zip(old[1::2], new[1::2], strict=True)
    )


def check_page(page, scratch):
    """Run the page's examples, and fail unless they print what it shows."""
    shown, run = page.read_text(encoding="utf-8"), run_page(page, scratch)
    assert run.outputs, f"{page.name} has no example to run."
    old, new = (mask_times(text).splitlines(keepends=True) for text in (shown, run.text))
    assert is_same_output(shown, run.text), (
        f"If this change is meant, run scripts/refresh-docs on {page.name}.\n"
        + "".join(difflib.unified_diff(old, new, "the page", "now"))
    )
    return run
