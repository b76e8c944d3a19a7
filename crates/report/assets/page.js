// Sorts, filters and folds the tables.

const FIRST_ROWS = 12;
const MORE_ROWS = 1000;
const collator = new Intl.Collator("en", { numeric: true });

/**
 * Each table's rows in their first order, those that are folded away included.
 * @type {WeakMap<HTMLTableElement, HTMLTableRowElement[]>}
 */
const allRows = new WeakMap();

/**
 * Makes an element. Strings among its children stay text.
 * @param {string} tag
 * @param {object} properties
 * @param {...(Node|string)} children
 * @returns {HTMLElement}
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Orders rows by one column. Cells without a number go last in a column of numbers.
 * @param {HTMLTableRowElement[]} rows
 * @param {HTMLTableCellElement} heading
 * @param {number} sign 1 for ascending, -1 for descending
 * @returns {HTMLTableRowElement[]}
 */
function sortedRows(rows, heading, sign) {
  const numeric = heading.classList.contains("n");
  const keyed = rows.map((row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, text: cell?.textContent ?? "", value: Number(cell?.dataset.v ?? sign * Infinity) };
  });
  keyed.sort((a, b) => sign * (numeric ? a.value - b.value || 0 : collator.compare(a.text, b.text)));
  return keyed.map(({ row }) => row);
}

/** @param {HTMLElement} box An element of class `table`. */
function enhanceTable(box) {
  const body = box.querySelector("tbody");
  const headings = [...box.querySelectorAll("th")];
  const long = box.classList.contains("folded");
  const filter = element("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
  const more = element("button", { className: "more", type: "button" });
  const count = element("span", { className: "count", role: "status" });
  let rows = [...body.rows];
  let limit = long ? FIRST_ROWS : Infinity;
  allRows.set(box.querySelector("table"), rows);

  const show = () => {
    const wanted = filter.value.trim().toLowerCase();
    const matches = (/** @type {HTMLTableRowElement} */ row) =>
      [...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
    const matching = wanted ? rows.filter(matches) : rows;
    body.replaceChildren(...matching.slice(0, limit));
    const left = matching.length - body.rows.length;
    more.hidden = matching.length <= FIRST_ROWS;
    more.textContent = left === 0 ? "Show fewer" : left > MORE_ROWS ? "Show more" : "Show all";
    more.onclick = () => {
      limit = left === 0 ? FIRST_ROWS : limit + MORE_ROWS;
      show();
      if (left === 0) box.scrollIntoView({ block: "nearest" });
    };
    count.textContent = `${body.rows.length.toLocaleString("en")} of ${rows.length.toLocaleString("en")} rows`;
  };

  for (const heading of rows.length > 1 ? headings : []) {
    const onclick = () => {
      const ascending = heading.getAttribute("aria-sort") !== "ascending";
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      rows = sortedRows(rows, heading, ascending ? 1 : -1);
      show();
    };
    heading.replaceChildren(element("button", { type: "button", onclick }, heading.textContent));
  }
  if (long) {
    filter.oninput = show;
    // Paper has no button to press, so it gets the rows that the button would show.
    let limitOnScreen = limit;
    window.addEventListener("beforeprint", () => {
      [limitOnScreen, limit] = [limit, Math.max(limit, MORE_ROWS)];
      show();
    });
    window.addEventListener("afterprint", () => {
      limit = limitOnScreen;
      show();
    });
    box.prepend(filter);
    box.append(more, count);
    show();
    box.classList.remove("folded");
  }
}

/**
 * Says that a table scrolls sideways, and fades its edge, since phones show no scroll bar.
 * @param {HTMLElement} scroller An element of class `scroll`.
 */
function showOverflow(scroller) {
  const hint = element("p", { className: "scroll-hint", hidden: true }, "Scroll sideways for more columns →");
  const update = () => {
    const hiddenPx = scroller.scrollWidth - scroller.clientWidth;
    hint.hidden = hiddenPx < 2;
    scroller.classList.toggle("more-right", hiddenPx - scroller.scrollLeft >= 2);
  };
  scroller.before(hint);
  scroller.addEventListener("scroll", update, { passive: true });
  const observer = new ResizeObserver(update);
  observer.observe(scroller);
  observer.observe(scroller.firstElementChild);
}

document.querySelectorAll(".table").forEach(enhanceTable);
document.querySelectorAll(".scroll").forEach(showOverflow);
