"""The table of scenarios. A long one keeps the extremes of every column, so that sorting still finds them."""
import html
import math

import numpy as np

from ..results import COUNTS, LEADING, Column, Results, noise, printable

MOST_ROWS = 1000
EXTREMES = 10  # kept at each end of each column


def listed_rows(results: Results, columns: list[Column], drawn: list[int]) -> list[int]:
    if len(results.names) <= MOST_ROWS:
        return list(range(len(results.names)))
    kept = {*drawn, *np.flatnonzero(results.failed)[:2 * EXTREMES].tolist()}
    for column in columns:
        known = np.flatnonzero(np.isfinite(column.values))
        rising = known[np.argsort(column.values[known], kind="stable")]
        kept.update(rising[:EXTREMES].tolist(), rising[-EXTREMES:].tolist())
    pool = np.flatnonzero(results.done) if results.done.any() else np.arange(len(results.names))
    spread = np.linspace(0, len(pool) - 1, max(MOST_ROWS - len(kept), 2)).astype(int)
    return sorted({*kept, *pool[spread].tolist()})


def cell(item: str | float, unit: str) -> str:
    if isinstance(item, str):
        return f'<td class="text">{html.escape(printable(item))}</td>'
    if not math.isfinite(item):
        return "<td></td>"
    shown = "0" if abs(item) < noise(unit) else f"{item:.0f}" if 1e4 <= abs(item) < 1e7 else f"{item:.4g}"
    exact = f"{item:.9g}"
    return f"<td>{shown}</td>" if shown == exact else f'<td title="{exact}">{shown}</td>'


def remark(results: Results, row: int) -> str:
    status = "" if results.done[row] else results.status(row)
    notes = [results.text(name, row) for name in ("note", "warning") if status != "not run"]
    return ": ".join(filter(None, [status, *notes]))


def table(results: Results, drawn: list[int]) -> str:
    figures = [column for column in results.figures
               if column.name in LEADING or (column.name not in COUNTS and (np.abs(column.values) > 0).any())]
    rows = listed_rows(results, figures, drawn)
    remarks = {row: remark(results, row) for row in rows}
    columns, has_remarks = results.swept + figures, any(remarks.values())
    headings = ["no.", "scenario", *["remark"] * has_remarks, *(column.heading for column in columns)]
    head = "".join(f'<th scope="col"><button>{html.escape(printable(text))}</button></th>' for text in headings)
    body = []
    for row in rows:
        cells = [cell(text, "") for text in (results.names[row], *[remarks[row]] * has_remarks)]
        cells += [cell(column.item(row), column.unit) for column in columns]
        body.append(f"<tr><td>{results.number(row)}</td>{''.join(cells)}</tr>\n")
    partial = (f"<p>{len(rows):,} of the {len(results.names):,} scenarios: the {EXTREMES} highest and lowest by every "
               "figure, and an even sample of the rest. <code>gapfield-post export</code> lists them all.</p>")
    return (partial * (len(rows) < len(results.names))
            + '<p><input id="filter" type="search" placeholder="Filter" aria-label="Filter the scenarios"></p>'
            + f'<div class="scroll"><table><thead><tr>{head}</tr></thead>\n'
            + f'<tbody>{"".join(body)}</tbody></table></div>')
