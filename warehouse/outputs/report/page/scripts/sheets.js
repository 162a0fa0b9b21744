// A list with one sheet open below it. The open one is in the address, so links to it work.

const PART = "&part=";

/** `kind` is cohort or machine. A cohort's address may go on to name one of its measured parts. */
const sheetAddress = (kind, name, part) =>
  `#${kind}=${encodeURIComponent(name)}${part == null ? "" : PART + encodeURIComponent(part)}`;

const sheetLink = (kind, names, name) =>
  names.has(name) ? el("a", { href: sheetAddress(kind, name) }, name) : name;
const cohortLink = (name) => sheetLink("cohort", cohortsByName, name);
const machineLink = (name) => sheetLink("machine", machinesByName, name);
const cohortColumn = () => nameColumn("Cohort", "cohort", cohortLink);
const machineColumn = () => nameColumn("Machine", "asset", machineLink);

function unescaped(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** `makeList(isOpen)` gives the list, and `makeSheet(line, part)` the sheet of one of `lines`. */
async function listWithSheet({ kind, id, lines, first, makeList, makeSheet }) {
  let current;
  const table = makeList((line) => line === current);
  const sheet = el("div.opened", { id, tabindex: -1 });

  async function open(name, part) {
    const wanted = (current = lines.get(name));
    const contents = wanted && (await makeSheet(wanted, part));
    if (wanted !== current) return;
    const absent = notice("unknown", "", `This report has no ${kind} named “${name}”.`);
    drawCharts(fill(sheet, contents ?? absent));
    table.refresh();
  }

  async function follow() {
    const start = `#${kind}=`;
    if (!location.hash.startsWith(start)) return;
    const [name, part] = location.hash.slice(start.length).split(PART).map(unescaped);
    await open(name, part);
    ((part != null && sheet.querySelector(".part-view")) || sheet).scrollIntoView();
    sheet.focus({ preventScroll: true });
  }
  addEventListener("hashchange", follow);
  addEventListener("opened", follow);
  // A link to what is in the address already changes nothing by itself.
  addEventListener("click", ({ target }) => target.hash === location.hash && follow());

  await open(first);
  return [table, sheet];
}
