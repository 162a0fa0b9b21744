// What became of every file and row.

const STATUS_TONES = { ok: "good", stale: "warn", waiting: "warn", held: "bad", refused: "bad" };

function sourceSection() {
  const { rows_read, rows_kept, rows_ignored, rows_rejected } = release.files;
  const status = (code) => badge(STATUS_TONES[code] ?? "plain", code === "ok" ? "read" : code);
  const cell = (raw) => (raw == null || raw === "" ? "(empty)" : `“${shortened(raw, 200)}”`);
  const isPlain = (row) => row.status === "ok" && row.note;
  const howRead = (name, row) =>
    isPlain(row) ? el("details", el("summary", name), el("small", row.note)) : name;
  return Promise.all([
    listing(
      "rejected_rows",
      "Rejected rows",
      "These count in no figure above. Mend them in the file, and the next run takes them in.",
      [
        nameColumn("File", "source", (name, row) => [
          name,
          row.delivery > 1 && el("small", `delivery ${row.delivery}`),
        ]),
        figureColumn("Row", "source_row", known(String)),
        shortColumn(
          "Column",
          "column_name",
          known((name) => shortened(name, 30)),
        ),
        textColumn("Cell", "raw", cell),
        column("prose", "Cause and cure", "reason"),
      ],
    ),
    listing(
      "sources",
      "Files",
      `Of ${counted(rows_read, "row")} read, ${number(rows_kept)} were kept, ${number(rows_ignored)} ` +
        `ignored on purpose and ${number(rows_rejected)} rejected. Open a name to see how its file was read.`,
      [
        nameColumn("File", "source", howRead),
        figureColumn("Kept", "rows_kept"),
        figureColumn("Ignored", "rows_ignored"),
        figureColumn("Rejected", "rows_rejected", (n) =>
          n > 0 ? toned("warn", number(n)) : number(n),
        ),
        shortColumn("Last record", "last_record_at", day),
        shortColumn("Status", "status", status),
      ],
      { note: (row) => !isPlain(row) && row.note, page: 20 },
    ),
    release.run.note && [
      el("h3", "The run's note"),
      el("p.small", shortened(release.run.note, 3000)),
    ],
  ]);
}
