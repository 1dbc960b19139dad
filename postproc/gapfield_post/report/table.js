"use strict";
const table = document.querySelector("table");
const rows = Array.from(table.tBodies[0].rows);
const collator = new Intl.Collator("en", {numeric: true});

// A cell's text, or its number at full precision. Empty cells go last in either direction.
function keyOf(cell) {
  if (!cell.textContent) return null;
  return cell.classList.contains("text") ? cell.textContent : Number(cell.title || cell.textContent);
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map(row => [keyOf(row.cells[heading.cellIndex]), row]);
  keyed.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
  });
  table.tBodies[0].replaceChildren(...keyed.map(([, row]) => row));
}

for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));

document.getElementById("filter").addEventListener("input", event => {
  const wanted = event.target.value.toLowerCase();
  for (const row of rows) {
    row.hidden = !Array.from(row.querySelectorAll(".text")).some(cell => cell.textContent.toLowerCase().includes(wanted));
  }
});
