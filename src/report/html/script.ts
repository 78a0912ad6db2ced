/** Rows shown at a time: laying out tens of thousands would freeze the page. */
export const pageSize = 200;

/** Runs in the page. It reads the table and never writes markup. */
export const script = `
const [form, text, shown, more] = ["filters", "text", "shown", "more"].map((id) => document.getElementById(id));
const selects = [...form.querySelectorAll("select")];
const rows = [...document.querySelectorAll("#findings tbody tr")];
let texts, limit;

function textOf(row) {
  const parts = [...row.cells].flatMap((cell) => [...cell.childNodes]).filter((node) => node.className !== "frame");
  return parts.map((node) => node.textContent).join(" ").toLowerCase();
}

function update(newLimit) {
  limit = newLimit;
  const words = text.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const chosen = selects.filter((select) => select.value).map((select) => [select.id, select.value]);
  if (words.length) texts ??= rows.map(textOf);
  let matches = 0;
  rows.forEach((row, i) => {
    const match = chosen.every(([key, value]) => row.dataset[key] === value) && words.every((word) => texts[i].includes(word));
    if (row.hidden === match) row.hidden = !match;
    if (match) row.classList.toggle("later", ++matches > limit);
  });
  shown.textContent = matches ? "Showing " + Math.min(matches, limit) + " of " + matches : "No finding matches";
  more.hidden = matches <= limit;
}

form.addEventListener("input", () => update(${pageSize}));
form.addEventListener("submit", (event) => event.preventDefault());
more.addEventListener("click", () => update(limit * 2));
form.hidden = false;
update(${pageSize});
`;

/** Runs before the table is parsed. Where scripts are blocked, no row is held back. */
export const earlyScript = `document.documentElement.classList.add("paged");`;
