// Reads the blocks that packing.py wrote, each when it is first asked for.

const decoded = new Map();

async function decode(name) {
  const element = document.getElementById(`data/${name}`);
  if (!element) return {};
  const text = atob(element.textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

function asRows(columns) {
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((_, at) => {
    const row = {};
    for (const name of names) row[name] = columns[name][at];
    return row;
  });
}

function rowsOf(name) {
  if (!decoded.has(name)) decoded.set(name, decode(name).then(asRows));
  return decoded.get(name);
}

const DETAILS = [
  ...["fits", "curves", "lines", "points", "samples"],
  ...["parts", "service", "spares", "policy", "checks"],
  ...["wear", "worn_parts", "readings", "repairs"],
];

/** A cohort's line of the list, with its rows of each of DETAILS. */
async function detailsOf(cohort) {
  const block = Math.floor(cohort.number / release.cohorts_per_block);
  const own = async (name) => {
    const rows = await rowsOf(`${name}/${block}`);
    return [name, rows.filter((row) => row.number === cohort.number)];
  };
  return { ...cohort, ...Object.fromEntries(await Promise.all(DETAILS.map(own))) };
}

/** What overview.py says of the release, and its cohorts by name. Both are set on opening. */
let release, cohortsByName;

async function openRelease() {
  release = await decode("overview");
  cohortsByName = new Map((await rowsOf("cohorts")).map((row) => [row.cohort, row]));
}
