"use strict";

function makeTabs(card) {
  const panels = [...card.children];
  const list = Object.assign(document.createElement("div"), { className: "tablist" });
  const choose = (chosen) => panels.forEach((panel, index) => {
    panel.classList.toggle("chosen", panel === chosen);
    list.children[index].setAttribute("aria-pressed", panel === chosen);
  });
  for (const panel of panels) {
    const button = document.createElement("button");
    button.textContent = panel.querySelector("h3").textContent;
    button.onclick = () => choose(panel);
    list.append(button);
  }
  card.prepend(list);
  choose(panels[0]);
}

// Empty cells go last in either direction.
function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const number = (text) => (text === "inf" ? Number.MAX_VALUE : Number(text.replace("<0.01", "0.005")));
  const compare = heading.classList.contains("text")
    ? new Intl.Collator("en", { numeric: true }).compare
    : (a, b) => number(a) - number(b);
  const rows = [...body.rows].map((row) => [row.cells[heading.cellIndex].textContent.trim(), row]);
  rows.sort(([a], [b]) => (a && b ? sign * compare(a, b) : !a - !b));
  for (const [, row] of rows) body.append(row);
}

function filterCases(query) {
  const words = query.toLowerCase().split(/\s+/);
  for (const item of document.querySelectorAll(".cases tbody tr, .cases figure")) {
    const parts = item.cells ?? item.querySelector("figcaption").children;
    const text = [...parts].map((part) => part.textContent).join(" ").toLowerCase();
    item.hidden = !words.every((word) => text.includes(word));
  }
  for (const footer of document.querySelectorAll(".cases tfoot")) footer.hidden = query.trim() !== "";
}

document.querySelectorAll(".tabs").forEach(makeTabs);
document.querySelectorAll(".sortable th").forEach((heading) => (heading.onclick = () => sortBy(heading)));
const search = document.querySelector("nav input");
search.hidden = false;
search.oninput = () => filterCases(search.value);
