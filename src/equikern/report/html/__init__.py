"""A result, a reduction or an inspection as HTML, with no scripts and nothing to fetch."""

from importlib.resources import files
from typing import TYPE_CHECKING, TypeAlias

from equikern.problems import Result
from equikern.report.captions import description, headline
from equikern.report.html.inspection import inspection_body
from equikern.report.html.markup import Html, Room, tag
from equikern.report.html.reduction import reduction_body
from equikern.report.html.result import result_body
from equikern.report.inspection import Inspection

if TYPE_CHECKING:
    from equikern.reductions.result import Reduction

Subject: TypeAlias = "Result | Reduction | Inspection"

PAGE_ROOM = Room(shown=25, most=20_000)
NOTEBOOK_ROOM = Room(shown=10, most=10)

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; color: #1b2027; background: #fff; print-color-adjust: exact; }
@media screen and (prefers-color-scheme: dark) { :root { color: #e4e8ee; background: #15181d; } }
body { margin: 2.5rem auto; padding: 0 1.2rem; max-width: 72rem; }
</style>"""


def page(subject: Subject) -> str:
    """Return one self-contained page, which follows the reader's light or dark setting."""
    title, content = _content(subject, PAGE_ROOM)
    parts = [_HEAD, tag("title", f"equikern: {title}"), _style(), tag("main.equikern", *content)]
    return "\n".join([*parts, "</html>\n"])


def fragment(subject: Subject) -> str:
    """Return a short form for a notebook cell; its styles reach nothing outside it."""
    return str(tag("div.equikern.compact", _style(), *_content(subject, NOTEBOOK_ROOM)[1]))


def _style() -> Html:
    return tag("style", Html(files(__name__).joinpath("style.css").read_text(encoding="utf-8")))


def _content(subject: Subject, room: Room) -> tuple[str, list[Html]]:
    if isinstance(subject, Result):
        title, problem, body = headline(subject), subject.problem, result_body(subject, room)
    elif isinstance(subject, Inspection):
        title, problem, body = "Inspection", subject.problem, inspection_body(subject, room)
    else:
        title, problem, body = "Reduction", subject.original, reduction_body(subject, room)
    heading = tag("div.headline", title, role="heading", **{"aria-level": "1"})
    return title, [heading, tag("p.muted", description(problem)), body]
