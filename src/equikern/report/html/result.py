"""The report on an answer: its standing, and the solution as tables or as drawn patterns."""

from collections.abc import Sequence
from functools import partial

from equikern.exact import Number, dot
from equikern.problems import (
    CuttingStock,
    LinearModel,
    LoadBalancing,
    Pattern,
    Problem,
    Result,
    Row,
)
from equikern.report.captions import PROOFS, item_data, model_of, objective_name
from equikern.report.drawings import ALERT, Plan, Segment, job_colour, plan_of, times
from equikern.report.figures import counted, full
from equikern.report.html.markup import (
    Html,
    Room,
    join,
    percent,
    remarks,
    section,
    table,
    tag,
    tiles,
)


def result_body(result: Result, room: Room) -> Html:
    """Describe an answer."""
    problem, figures, parts = result.problem, _standing(result), []
    if result.values is None:
        pass
    elif isinstance(problem, LoadBalancing | CuttingStock):
        plan = plan_of(problem, result.values)
        figures += _plan_figures(plan)
        parts = [_patterns(plan, room), _job_types(plan, room)]
    elif model := model_of(problem):
        parts = [_values(problem, model, result.values, room), _rows(model, result.values, room)]
    # A notebook gets the solution alone; the second table repeats the input.
    shown = parts if room.most > room.shown else parts[:1]
    return join([tiles(figures), remarks(result.notes), *shown])


def _standing(result: Result) -> list[tuple[str, str]]:
    figures = []
    if result.objective is not None:
        figures.append((objective_name(result.problem), full(result.objective)))
    if result.bound is not None and result.bound != result.objective:
        figures.append(("bound", full(result.bound)))
        if result.objective is not None:
            ends = sorted([result.objective, result.bound])
            figures.append(("gap", full(ends[1] - ends[0])))
    if result.proof:
        figures.append(("rests on", PROOFS[result.proof]))
    return figures


def _plan_figures(plan: Plan) -> list[tuple[str, str]]:
    figures = [("patterns", f"{len(plan.patterns):,}")]
    if isinstance(plan.problem, CuttingStock):
        stock = plan.problem.capacity * plan.problem.value(plan.patterns)
        figures.append(("waste", full(stock - dot(plan.lengths, plan.totals))))
    return figures


def _patterns(plan: Plan, room: Room) -> Html:
    columns = [
        (f"{plan.holder}s", "number.strong"),
        ("each holds", "picture.wide"),
        ("load", "number"),
    ]
    if isinstance(plan.problem, CuttingStock):
        columns[2:] = [("used", "number"), ("left", "number")]
    marks = ", ".join(f"{name} {full(load)}" for name, load in plan.marks)
    key = tag("p.muted", tag("span.swatch", style=f"background:{ALERT};width:2px"), marks)
    lines = table(columns, plan.patterns, partial(_pattern_cells, plan), room)
    title = "Cutting plan" if isinstance(plan.problem, CuttingStock) else "Schedule"
    return section(title, key if marks else "", lines)


def _pattern_cells(plan: Plan, pattern: Pattern) -> list[str]:
    marks = (tag("i", style=f"left:{percent(plan.share(load))}") for _, load in plan.marks)
    track = tag("div.track", *map(_segment, plan.segments(pattern)), *marks)
    listed = (times(full(count), plan.name(job)) for job, count in plan.contents(pattern))
    picture = join([track, tag("div.contents", " + ".join(listed) or "nothing")])
    load = plan.problem.load(pattern)
    left = [full(plan.problem.capacity - load)] if isinstance(plan.problem, CuttingStock) else []
    return [full(pattern.machines), picture, full(load), *left]


def _segment(segment: Segment) -> Html:
    style = f"width:{percent(segment.width)};background:{segment.colour}"
    if segment.pieces > 1:
        cuts = "linear-gradient(to left,#fffa 1.5px,#0000 1.5px)"
        style += f" {cuts} 0/{percent(1 / segment.pieces)}"
    return tag("div", tag("span", segment.label), style=style, title=segment.label)


def _job_types(plan: Plan, room: Room) -> Html:
    def cells(job: int) -> list[str]:
        swatch = tag("span.swatch", style=f"background:{job_colour(job)}")
        name = plan.name(job) if plan.problem.names else f"type {job + 1}"
        return [join([swatch, name]), full(plan.lengths[job]), full(plan.totals[job])]

    columns = [(plan.item, "name"), ("length", "number"), ("count", "number")]
    return section(f"{plan.item.title()}s", table(columns, range(len(plan.lengths)), cells, room))


def _values(problem: Problem, model: LinearModel, values: Sequence[Number], room: Room) -> Html:
    """List the values that are not zero, with the weight and profit of each packed item."""
    data = item_data(problem)
    noun, amount = ("item", "taken") if data else ("variable", "value")
    data = {amount: values, **data}
    everything = range(len(values))
    listed = everything if len(values) <= room.shown else [k for k in everything if values[k]]

    def cells(column: int) -> list[str]:
        return [model.variables[column].name, *(full(series[column]) for series in data.values())]

    columns = [(noun, "name"), *((heading, "number") for heading in data)]
    zeros = len(values) - len(listed)
    rest = tag("p.muted", f"Not listed: {counted(zeros, noun)} at zero.") if zeros else ""
    return section("Solution", table(columns, listed, cells, room), rest)


def _rows(model: LinearModel, values: Sequence[Number], room: Room) -> Html:
    def cells(row: Row) -> list[str]:
        activity = dot(row.coefficients, map(values.__getitem__, row.columns))
        lower, upper = ("" if side is None else full(side) for side in (row.lower, row.upper))
        name = f"{row.name} (conditional)" if row.indicator else row.name
        return [name, lower, full(activity), upper]

    columns = [
        ("row", "name"),
        ("at least", "number"),
        ("value", "number.strong"),
        ("at most", "number"),
    ]
    return section("Rows", table(columns, model.rows, cells, room)) if model.rows else Html()
