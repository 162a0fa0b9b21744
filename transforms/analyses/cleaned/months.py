"""Each machine's time under observation and its failures, cut into calendar months.

A big plant has millions of these rows, so they are laid out by arithmetic, with no join or sort.
"""

import numpy as np
import polars as pl

from models.arrays import Array
from models.segments import Segments
from transforms.analyses.cleaned.log_coverage import coverage
from transforms.analyses.repairs.observation import Observation
from transforms.frames.conversion import numbers
from transforms.frames.notes import note_if
from transforms.frames.ordering import number_among
from transforms.lifetimes.assets import asset_register
from transforms.lifetimes.clocks import Clocks
from transforms.night import Night

_HOUR_US = 3600e6
_LONG_STANDSTILL_H = 24


def monthly_kpis(
    events: pl.DataFrame, seen: Observation, clocks: Clocks, night: Night
) -> pl.DataFrame:
    """`events` are `asset_events` with `counted` and `in_mtbf`, and `seen` their observation."""
    assets = seen.machines["asset"]
    failures = events.select("asset", "at", "downtime_h", "cost", "in_mtbf", "overlap_h")
    failures = failures.filter(events["counted"]).with_columns(
        machine=number_among(pl.col("asset"), assets)
    )
    logs, gaps = coverage(events, night)
    grid = _Grid(_with_spans(seen.machines.join(logs, on="asset", maintain_order="left"), failures))
    failures = failures.with_columns(row=grid.row_of(failures["machine"], failures["at"]))

    observed, is_in_place = _observed_hours(grid, seen.marks, clocks, night)
    rows = pl.DataFrame(
        {
            "month": grid.month_starts(),
            "asset": assets.gather(grid.months.owner),
            "observed_h": observed,
            "stood_on": _stood_on(failures, grid),
            **_sums(failures, grid),
        },
        nan_to_null=True,
    )
    gaps = gaps.with_columns(machine=number_among(pl.col("asset"), assets))
    is_silent = grid.between(gaps["machine"], gaps["after"], gaps["before"])
    is_covered = (is_in_place & ~is_silent) | (rows["n_failures"] > 0).to_numpy()
    return _with_ratios(rows if is_covered.all() else rows.filter(is_covered))


def _with_spans(machines: pl.DataFrame, failures: pl.DataFrame) -> pl.DataFrame:
    """Before its failure log opens, a machine has no failures only because none was recorded."""
    spans = failures.group_by("machine").agg(first=pl.col("at").min(), last=pl.col("at").max())
    logged_from = pl.min_horizontal("log_opens", "first").dt.truncate("1mo")
    end = pl.max_horizontal("start", "end", "last")
    return (
        machines.with_row_index("machine")
        .join(spans.cast({"machine": pl.UInt32}), on="machine", how="left", maintain_order="left")
        .with_columns(
            end=end, opens=pl.min_horizontal(pl.max_horizontal("start", logged_from), end)
        )
    )


def _sums(failures: pl.DataFrame, grid: "_Grid") -> dict[str, np.ndarray]:
    """A month without failures has a downtime and a cost of 0 only if its log records them."""
    rows, size = failures["row"].to_numpy(), len(grid.number)
    n_failures = np.bincount(rows, minlength=size)
    sums: dict[str, np.ndarray] = {
        "n_failures": n_failures,
        "n_mtbf_failures": np.bincount(rows[failures["in_mtbf"].to_numpy()], minlength=size),
        "overlap_h": np.bincount(rows, numbers(failures, "overlap_h"), minlength=size),
    }
    for name in ("downtime_h", "cost"):
        values = numbers(failures, name)
        is_known = np.isfinite(values)
        n_known = np.bincount(rows[is_known], minlength=size).astype(np.int32)
        total = np.bincount(rows[is_known], values[is_known], minlength=size).astype(np.float64)
        is_logged = grid.months.each(grid.machines[f"logs_{name}"].fill_null(False).to_numpy())
        total[(n_known == 0) & ((n_failures > 0) | ~is_logged)] = np.nan
        sums |= {name: total, f"n_{name}": n_known}
    return sums


def _with_ratios(rows: pl.DataFrame) -> pl.DataFrame:
    n, n_mtbf, n_timed = pl.col("n_failures"), pl.col("n_mtbf_failures"), pl.col("n_downtime_h")
    observed, stood_on = pl.col("observed_h"), pl.col("stood_on")
    mttr = pl.when(n_timed > 0).then(pl.col("downtime_h") / n_timed)
    down = pl.when(n > 0).then(mttr * n - pl.col("overlap_h")).otherwise("downtime_h")
    is_partial = [pl.col(f"n_{name}").is_between(1, n - 1) for name in ("downtime_h", "cost")]
    return rows.with_columns(
        mtbf_h=pl.when((n_mtbf > 0) & (observed > 0)).then(observed / n_mtbf),
        mttr_h=mttr,
        availability=pl.when((observed > 0) & (observed >= down) & ~stood_on).then(
            1 - down / observed
        ),
        note=pl.coalesce(
            note_if(*each)
            for each in (
                (
                    down > observed,
                    "Its downtime exceeds the hours observed, so it has no availability.",
                ),
                (
                    stood_on,
                    "A failure of an earlier month kept it down, so it has no availability.",
                ),
                (
                    pl.any_horizontal(is_partial),
                    "Only some of its failures have a downtime or a cost.",
                ),
                (n_mtbf < n, "Observation began with a failure, which the MTBF leaves out."),
            )
        ),
    )


class _Grid:
    """The months of each machine in turn, from the one in which it `opens` to that of its `end`."""

    def __init__(self, machines: pl.DataFrame) -> None:
        self.machines = machines
        self.first = _month_number(machines["opens"])
        self.months = Segments(_month_number(machines["end"]) - self.first + 1)
        offsets = self.months.each(self.first - self.months.starts)
        self.number = (np.arange(len(offsets)) + offsets).astype("datetime64[M]")

    def row_of(self, machine: pl.Series, at: pl.Series) -> np.ndarray:
        which = machine.to_numpy()
        month = np.clip(_month_number(at) - self.first[which], 0, self.months.sizes[which] - 1)
        return np.asarray(self.months.starts[which] + month)

    def between(self, machine: pl.Series, after: pl.Series, before: pl.Series) -> np.ndarray:
        """Which rows lie after the month of one moment, and before the month of another."""
        which = machine.to_numpy()
        start, size = self.months.starts[which], self.months.sizes[which]
        first = np.clip(_month_number(after) + 1 - self.first[which], 0, size)
        end = np.clip(_month_number(before) - self.first[which], first, size)
        change = np.zeros(len(self.number) + 1, np.int32)
        np.add.at(change, start + first, 1)
        np.add.at(change, start + end, -1)
        return np.asarray(np.cumsum(change[:-1], dtype=np.int32) > 0)

    def month_starts(self, later_by: int = 0) -> np.ndarray:
        """Looked up, since NumPy's calendar is slow."""
        first, last = self.number.min(), self.number.max()
        days = (np.arange(first, last + 1) + later_by).astype("datetime64[D]")
        return np.asarray(days[(self.number - first).astype(np.intp)])


def _month_number(moments: pl.Series) -> np.ndarray:
    number = (moments.dt.year() - 1970) * 12 + moments.dt.month() - 1
    return number.to_numpy().astype(np.intp)


def _observed_hours(
    grid: _Grid, marks: pl.DataFrame, clocks: Clocks, night: Night
) -> tuple[Array, np.ndarray]:
    """The hours of each month, and whether the machine was in place for any of it."""
    months, machines = grid.months, grid.machines
    register = asset_register(night).select("asset", "hours_per_day")
    paced = machines.select("asset", "operating", age_unit=pl.lit("h"))
    paced = clocks.attach(paced.join(register, on="asset", how="left", maintain_order="left"))
    paced = paced.select(
        meter=pl.when("operating").then("meter"),
        age_per_day=pl.when("operating").then("age_per_day").otherwise(24.0),
    )

    def between(machine: np.ndarray, since: np.ndarray, until: np.ndarray) -> Array:
        hours: Array = (until - since) / _HOUR_US
        hours *= numbers(paced, "age_per_day")[machine] / 24
        metered = paced["meter"].is_not_null().to_numpy()[machine]
        if metered.any():
            ends = (
                pl.lit(pl.Series(each[metered]).cast(pl.Datetime("us"))) for each in (since, until)
            )
            hours[metered] = clocks.gain(paced[machine[metered]], *ends).to_numpy()
        return hours

    since = grid.month_starts().astype("datetime64[us]").view(np.int64)
    until = grid.month_starts(1).astype("datetime64[us]").view(np.int64)
    since[months.starts] = _microseconds(machines["opens"])
    until[months.starts + months.sizes - 1] = _microseconds(machines["end"])
    hours, in_place = between(months.owner, since, until), until - since

    idle = _idle_spells(marks, grid)
    rows = idle["row"].to_numpy()
    began = np.maximum(_microseconds(idle["at"]), since[rows])
    ended = np.maximum(np.minimum(_microseconds(idle["until"]), until[rows]), began)
    np.subtract.at(hours, rows, between(idle["machine"].to_numpy(), began, ended))
    np.subtract.at(in_place, rows, ended - began)
    return np.rint(np.maximum(hours, 0) * 3600) / 3600, in_place > 0


def _microseconds(moments: pl.Series) -> np.ndarray:
    return moments.dt.epoch("us").to_numpy()


def _idle_spells(marks: pl.DataFrame, grid: _Grid) -> pl.DataFrame:
    """The spells in which every position was empty, once for each `row` that they touch."""
    machine = pl.col("machine")
    spells = marks.select(
        "at", "machine", until=pl.when(machine == machine.shift(-1)).then(pl.col("at").shift(-1))
    ).filter(marks["empty"])
    spells = spells.with_columns(
        pl.col("until").fill_null(pl.lit(grid.machines["end"].gather(spells["machine"])))
    )
    first, last = (pl.Series(grid.row_of(spells["machine"], spells[n])) for n in ("at", "until"))
    return spells.with_columns(row=pl.int_ranges(first, last + 1)).explode("row").drop_nulls("row")


def _stood_on(failures: pl.DataFrame, grid: _Grid) -> np.ndarray:
    """The months in which a failure of an earlier month kept the machine down for over a day."""
    long = failures.filter(pl.col("downtime_h") > _LONG_STANDSTILL_H)
    more = (pl.col("downtime_h") - _LONG_STANDSTILL_H).clip(upper_bound=1e6) * 3600
    until = long.select(pl.col("at") + pl.duration(seconds=more.cast(pl.Int64))).to_series()
    return grid.between(long["machine"], long["at"], until.dt.offset_by("1mo"))
