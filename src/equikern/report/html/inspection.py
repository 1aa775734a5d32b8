"""The report on an inspection: a verdict for each solver, then the reasons."""

from equikern.report.html.markup import Html, Room, join, section, table, tag
from equikern.report.inspection import TITLES, Inspection


def inspection_body(inspection: Inspection, room: Room) -> Html:
    """Describe an inspection."""

    def verdict(solver: str) -> list[str]:
        if inspection.safe_for(solver):
            return [TITLES[solver], tag("span.badge", "nothing"), ""]
        unsafe = tag("span.alert", inspection.verdict(solver))
        return [TITLES[solver], unsafe, tag("code", inspection.cures[solver])]

    columns = [("solver", "name"), ("unsafe", "name"), ("cure", "prose")]
    parts = [section("By solver", table(columns, list(TITLES), verdict, room))]
    if reasons := list(inspection.reasons().items()):
        lines = table([("part", "name"), ("why", "prose")], reasons, _reason_cells, room)
        parts.append(section("Findings", lines))
    return join(parts)


def _reason_cells(entry: tuple[str, dict[str, list[str]]]) -> list[str]:
    part, reasons = entry
    lines = (tag("div", tag("b", ", ".join(titles)), f": {why}") for why, titles in reasons.items())
    return [part, join(lines)]
