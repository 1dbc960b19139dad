"""The page round the figures. It loads nothing, and its policy lets no script run but its own."""
import base64
import hashlib
from collections import Counter
from collections.abc import Iterator
from html import escape
from pathlib import Path

from ..results import Results, printable, texts_of
from .table import table

MOST_STUDY_LETTERS = 50_000


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def anchor(heading: str) -> str:
    return heading.lower().replace(" ", "-")


def notices(results: Results) -> Iterator[str]:
    failed, waiting = int(results.failed.sum()), int((~results.done & ~results.failed).sum())
    if waiting:
        yield (f"This file is unfinished: {waiting:,} of its {len(results.names):,} scenarios have not been run. "
               "<code>gapfield run --resume</code> finishes it.")
    if failed:
        yield f"{failed:,} of the scenarios could not be solved; the table says why."
    raised = texts_of(results.file["warning"][()][results.done])
    for kind, count in Counter(kind for kinds in raised for kind in kinds.split(",") if kind).items():
        yield f"Warning in {count:,} of the scenarios: {escape(kind)}."


def study_text(results: Results) -> str:
    text = results.text("study/text")
    cut = "\n(the rest is in the result file)" * (len(text) > MOST_STUDY_LETTERS)
    settings = "".join(f"--set {line}\n" for line in results.text("study/overrides").splitlines())
    return "".join(f"<pre>{escape(part)}</pre>" for part in (settings, text[:MOST_STUDY_LETTERS] + cut) if part)


def page(results: Results, drawn: list[int], figures: dict[str, list[str]]) -> str:
    title, script = escape(printable(results.attribute("title") or results.path.name)), asset("table.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    bodies = {"Scenarios": table(results, drawn),
              **{heading: f'<div class="figures">{"".join(items)}</div>' for heading, items in figures.items()},
              "Study": study_text(results)}
    chosen = (f" The figures show {len(drawn)} of them; <code>--scenario</code> chooses others."
              * (0 < len(drawn) < int(results.done.sum())))
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<title>{title}</title><link rel="icon" href="data:,"><style>{asset("page.css")}</style></head>
<body><header><h1>{title}</h1>
<p>{escape(printable(results.path.name))}, by gapfield {escape(results.attribute("gapfield_version"))}.
Scenarios with results: {int(results.done.sum()):,} of {len(results.names):,}.{chosen}</p>
{"".join(f'<p class="notice">{text}</p>' for text in notices(results))}</header>
<nav>{"".join(f'<a href="#{anchor(heading)}">{heading}</a>' for heading in bodies)}</nav>
<main>{"".join(f'<section id="{anchor(heading)}"><h2>{heading}</h2>{body}</section>'
               for heading, body in bodies.items())}</main>
<script>{script}</script></body></html>
"""
