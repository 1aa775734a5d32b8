"""Results for people: terminal text, HTML and plots."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from equikern.report.html import Subject

__all__ = ["page", "plot"]


def page(subject: "Subject") -> str:
    """Return a result, a reduction or an inspection as one self-contained HTML page."""
    from equikern.report import html

    return html.page(subject)


def plot(subject: "Subject", format: str) -> bytes:
    """Return a result, a reduction or an inspection as a ``"png"`` or ``"svg"`` picture."""
    from equikern.report import plots

    return plots.plot(subject, format)
