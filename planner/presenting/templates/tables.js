"use strict";
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const numeric = heading.classList.contains("number");
    const collator = new Intl.Collator(undefined, { numeric: true });
    const keyed = [...body.rows].map((row) => {
      const text = row.cells[heading.cellIndex].textContent;
      const number = parseFloat(text.replaceAll(",", ""));
      return [numeric ? (Number.isNaN(number) ? Number.MAX_VALUE : number) : text, row];
    });
    keyed.sort(([a], [b]) => direction * (numeric ? a - b : collator.compare(a, b)));
    const sorted = document.createDocumentFragment();
    for (const [, row] of keyed) sorted.append(row);
    body.append(sorted);
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  });
}
