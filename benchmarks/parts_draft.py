"""The draft of a dictionary of parts: its speed beside `resurs check`, and what it finds.

python -m benchmarks.parts_draft [FOLDER]

FOLDER holds excavator_work_orders.csv and excavator_labels.csv (Hodkiewicz and Ho, 2016).
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.timing import print_table
from transforms.records.free_text.draft import draft_parts
from transforms.records.free_text.part_matching import match_parts
from transforms.records.free_text.roles import detect_wording, with_names, with_roles
from transforms.records.free_text.tokens import tokens_of
from transforms.records.vocabulary.languages import LANGUAGES

ORDERS = 200_000
TARGET = 10
# The authors' label, and the words of the draft's rows that stand for it.
LABELS = {
    "Teeth": ("GET", r"\b(tooth|teeth)\b"),
    "Air conditioning": ("Air Conditioning", r"\bair ?con"),
    "Grease system": ("Grease System", r"\b(grease|lube)\b"),
}


def simulated_log(size: int) -> pl.DataFrame:
    """Nearly every text differs, among 5,000 made-up things. One word in 20 lacks a letter."""
    rng = np.random.default_rng(1)
    syllables = [a + b for a in "bcdfgklmnprstv" for b in "aeiou"]
    things = ["".join(rng.choice(syllables, rng.integers(2, 5))) for _ in range(5000)]

    def some(*words: str) -> pl.Series:
        return pl.Series(words).gather(rng.integers(len(words), size=size))

    def thing() -> pl.Expr:
        word = pl.lit(pl.Series(things).gather((rng.zipf(1.2, size) - 1) % len(things)))
        slip = word.str.head(3) + word.str.slice(4)
        return pl.when(pl.Series(rng.random(size) < 0.05)).then(slip).otherwise(word)

    words = (
        some("replace", "repair", "check", "fit new", "", ""),
        some("l/h", "r/h", "front", "", "", ""),
        *(thing(), thing(), some("leaking", "broken", "on", "worn,"), thing()),
    )
    return pl.select(
        asset=pl.format("EXC{}", pl.Series(rng.integers(500, size=size))),
        date=pl.date(2015, 1, 1) + pl.duration(days=pl.Series(rng.integers(3650, size=size))),
        description=pl.concat_str(words, separator=" ").str.to_uppercase(),
        cost=rng.lognormal(6, 1, size).round(2),
    )


def cpu_seconds(*arguments: str | Path) -> float:
    before = sum(os.times()[2:4])
    subprocess.run([sys.executable, "-m", "flows", *arguments], check=True, capture_output=True)
    return sum(os.times()[2:4]) - before


def speed() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "orders.csv")
        simulated_log(ORDERS).write_csv(path)
        check, parts = (
            min(cpu_seconds(name, path) for _ in range(2)) for name in ("check", "parts")
        )
    print_table(
        ("Orders", "check, CPU s", "parts, CPU s", "Ratio", "Target"),
        [(f"{ORDERS:,}", f"{check:.1f}", f"{parts:.1f}", f"{parts / check:.1f}", TARGET)],
    )


def findings(folder: Path) -> None:
    orders = pl.read_csv(folder / "excavator_work_orders.csv", infer_schema=False)
    labels = pl.read_csv(folder / "excavator_labels.csv", infer_schema=False)
    orders = orders.with_columns(labels["Part"].fill_null("")).filter(PMType="PM01")
    orders = orders.select("Part", text=pl.col("OriginalShorttext").fill_null(""), cost=0.0)
    tokens, rows = tokens_of(orders["text"]), []
    for title, languages in (("With vocabulary", LANGUAGES), ("Without", ())):
        first = draft_parts(orders, languages).parts.head(40)
        wording = detect_wording(tokens, languages)
        named = with_names(with_roles(tokens, wording))
        found = match_parts(named, wording, first).join(first, on="part")
        row = [title, f"{found.height / orders.height:.0%}"]
        for label, words in LABELS.values():
            chosen = found.filter(pl.col("words").str.contains(words))["text"]
            is_labelled = orders["Part"].str.contains(label)
            right = is_labelled.gather(chosen).sum()
            row.append(f"{right / max(len(chosen), 1):.0%} / {right / is_labelled.sum():.0%}")
        rows.append(row)
        print(f"{title}: {', '.join(first['part'])}\n")
    print_table(("First 40 parts", "Orders named", *(f"{n}, P / R" for n in LABELS)), rows)


if __name__ == "__main__":
    if sys.argv[1:]:
        findings(Path(sys.argv[1]))
    speed()
