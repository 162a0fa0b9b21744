// Measured wear against its limit. The charts join published points, and know no formula of a path.

const MOST_PATHS = 20;
const MOST_POINT_NAMES = 8;
const READING = { x: "age", y: "value" };
const LIMIT = { stroke: RED, strokeDasharray: "5 3", strokeWidth: 1.5 };

/** The ages to show. Slow wear must not squeeze the readings into a corner. */
function ageSpan(readings, parts) {
  const [first] = parts;
  const start = d3.min(parts, (part) => part.start_age ?? 0);
  const lived = d3.max(readings, (row) => row.age) - start;
  const longest = d3.max(parts, (part) => (part.life ?? part.life_lo ?? 0) - start);
  const soonest = (first.life ?? first.life_lo ?? 0) - start;
  const farthest = Math.min(Math.max(3 * lived, soonest), 10 * lived);
  return [start, start + (1.03 * Math.max(lived, Math.min(longest, farthest)) || 1)];
}

/** A typing error can lie far off the scale, so it is drawn at the edge. */
function readingAxis(readings, limits) {
  const values = [...readings.filter((row) => row.used).map((row) => row.value), ...limits];
  const [low, high] = d3.extent(values);
  const reach = high - low || Infinity;
  const near = readings.map((row) => row.value).filter((v) => v > low - reach && v < high + reach);
  const domain = d3.nice(...d3.extent([...values, ...near]), 5);
  return { label: "Reading (in the file's unit)", domain, inset: 8, tickFormat: reading };
}

function leftOutMarks(readings, { domain: [low, high] }) {
  const y = (row) => Math.min(Math.max(row.value, low), high);
  const leftOut = readings.filter((row) => !row.used);
  const isOff = (row) => y(row) !== row.value;
  const text = (row) => `${reading(row.value)}, off the scale`;
  return [
    Plot.dot(leftOut, { x: "age", y, r: 3.5, stroke: GREY, fill: "white" }),
    Plot.text(leftOut.filter(isOff), {
      x: "age",
      y,
      text,
      textAnchor: "end",
      dx: -7,
      fill: INK,
      ...HALO,
    }),
  ];
}
const leftOutKey = (readings) =>
  readings.some((row) => !row.used) && ["ring", GREY, "Left out of the fit"];

/** The parts of a cohort together, each at its worst point. */
function wearChart(cohort) {
  const unit = cohort.wear[0].age_unit ?? cohort.worn_parts[0].age_unit;
  const parts = cohort.worn_parts.filter((part) => part.age_unit === unit).slice(0, MOST_PATHS);
  const byNumber = new Map(parts.map((part) => [part.part, part]));
  const readings = cohort.readings.filter((row) => row.governs && byNumber.has(row.part));
  if (!readings.length || parts.length < 2) return null;
  const paths = cohort.wear_curves.filter((row) => row.line !== "bound" && byNumber.has(row.part));
  const isFirst = (row) => row.part === parts[0].part;
  const colour = (row) => (isFirst(row) ? ORANGE : BLUE);
  const limits = [...new Set(parts.map((part) => part.wear_limit))];
  const y = readingAxis(readings, limits);
  const title = (row) =>
    `${byNumber.get(row.part).unit}: ${reading(row.value)} at ${amount(row.age, unit)}`;
  const legend = [
    ["line", ORANGE, `Due first: ${shortened(parts[0].unit, 30)}`],
    ["line", BLUE, "Other parts"],
    leftOutKey(readings),
    ["dash", RED, "Limit"],
  ];
  const { n_parts } = cohort.wear[0];
  const caption = [
    "Readings at each part's worst point, and its fitted path toward the limit.",
    n_parts > parts.length && `The first ${parts.length} of ${number(n_parts)} parts are drawn.`,
  ];
  return chart("Wear paths", { legend, caption: joined(caption, " ") }, () => ({
    x: ageAxis(unit, ageSpan(readings, parts)),
    y,
    marks: [
      Plot.line(d3.sort(paths, isFirst), {
        ...{ ...READING, z: (row) => `${row.part} ${row.line}`, stroke: colour, clip: true },
        strokeOpacity: (row) => (isFirst(row) ? 1 : 0.35),
      }),
      Plot.dot(
        readings.filter((row) => row.used),
        { ...READING, r: 2.4, fill: colour, opacity: 0.7 },
      ),
      leftOutMarks(readings, y),
      Plot.ruleY(limits, LIMIT),
      Plot.tip(readings, Plot.pointer({ ...READING, title })),
    ],
  }));
}

const WEAR_LINES = {
  path: [["line", BLUE, "Fitted path"], { stroke: BLUE, strokeWidth: 2 }],
  latest: [["line", ORANGE, "At the latest rate"], { stroke: ORANGE, strokeWidth: 2 }],
  bound: [["dash", ORANGE, "Lower bound on life"], { stroke: ORANGE, strokeDasharray: "5 3" }],
};

/** One part: its readings at every point, and its worst point's path, bound and limit. */
function partChart(cohort, part) {
  const own = (rows) => rows.filter((row) => row.part === part.part);
  const readings = own(cohort.readings);
  if (!readings.length) return null;
  const lines = d3.groups(own(cohort.wear_curves), (row) => row.line);
  const worst = readings.filter((row) => row.used && row.governs);
  const others = readings.filter((row) => row.used && !row.governs);
  const ends = d3.groups(others, (row) => row.point).map(([, rows]) => rows.at(-1));
  const domain = ageSpan(readings, [part]);
  const y = readingAxis(readings, [part.wear_limit]);
  const age = (value) => amount(value, part.age_unit);
  const title = (row) =>
    `${joined([part.unit, row.point])}: ${reading(row.value)} at ${age(row.age)}`;
  const limitsDiffer = own(cohort.wear_points).some((row) => row.wear_limit !== part.wear_limit);
  const limitName = limitsDiffer ? "The worst point's limit" : "Limit";
  const legend = [
    [
      "dot",
      INK,
      others.length ? `Worst point: ${shortened(part.point ?? "unnamed", 30)}` : "Readings",
    ],
    others.length > 0 && ["dot", GREY, counted(ends.length, "other point")],
    leftOutKey(readings),
    ...lines.map(([line]) => WEAR_LINES[line][0]),
    ["dash", RED, `${limitName} ${reading(part.wear_limit)}`],
  ];
  const isBeyond = (part.life ?? part.life_lo) > domain[1];
  const caption = isBeyond && "The path reaches the limit beyond this chart's end.";
  const names = { text: (row) => shortened(row.point ?? "", 16), textAnchor: "start", dx: 6 };
  const atLimit = [part.life_lo, part.life].filter((at) => at != null && at <= domain[1]);
  return chart(`Wear of ${part.unit}`, { legend, caption }, () => ({
    x: ageAxis(part.age_unit, domain),
    y,
    marks: [
      Plot.line(others, { ...READING, z: "point", stroke: FAINT, strokeWidth: 1 }),
      Plot.dot(others, { ...READING, r: 2.2, fill: GREY }),
      Plot.ruleY([part.wear_limit], LIMIT),
      lines.map(([line, rows]) =>
        Plot.line(rows, { ...READING, ...WEAR_LINES[line][1], clip: true }),
      ),
      Plot.text(ends.length > MOST_POINT_NAMES ? [] : ends, { ...READING, ...names, fill: GREY }),
      Plot.dot(worst, { ...READING, r: 3.2, fill: INK }),
      leftOutMarks(readings, y),
      Plot.dot(atLimit, {
        x: (at) => at,
        y: () => part.wear_limit,
        r: 3,
        stroke: RED,
        fill: "white",
      }),
      Plot.tip(readings, Plot.pointer({ ...READING, title })),
    ],
  }));
}
