"""The list of formats: where each is read and written, and how it is recognised."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from equikern.errors import InputError
from equikern.exact import quoted


@dataclass(frozen=True)
class Format:
    """One file format.

    Attributes
    ----------
    name
        What ``--format`` calls it.
    reader, writer
        ``module.function`` within this package.
    extensions
        Extensions that mean this format and no other.
    signature
        A pattern for the start of the text, comments skipped, that only this format matches.
    layout
        For a bare list of numbers: a pattern for how many numbers its first lines hold, one
        character a line, with ``9`` for nine or more.
    """

    name: str
    reader: str
    writer: str | None = None
    extensions: tuple[str, ...] = ()
    signature: str | None = None
    layout: str | None = None


_MPS_START = r"(?:name\b.*\n\s*)?(?:\*.*\n\s*)*(?:objsense\b|objname\b|rows[ \t]*\n)"
_LP_START = r"(?:(?:max|min)(?:imi[sz]e|imum)?|subject\s+to|s\.?t\.?)\s(?!\s*:)"
_OPB_START = r"(?:min|max|soft)\s*:|(?:@\S+\s+)?[+-]?\s*\d+[\s*]*~?[a-z_][^;]*=[^;]*;"

FORMATS = (
    Format("mps", "mps_reader.read", "mps_writer.render", (".mps", ".fmps"), _MPS_START),
    Format("fixed-mps", "mps_reader.read_fixed", "mps_writer.render_fixed"),
    Format("lp", "lp_reader.read", "lp_writer.render", (".lp",), _LP_START),
    Format("opb", "opb.read", "opb.render", (".opb", ".pb", ".wbo"), _OPB_START),
    Format("wcnf", "wcnf.read", None, (".wcnf",), r"p\s+wcnf\s|h(?:[ \t]+-?\d+)*[ \t]+0\s"),
    Format("json", "json_instance.read", "json_instance.render", (".json",), r"[{\[]"),
    Format("csv", "lists.read_text"),
    Format("xlsx", "lists.read_workbook", None, (".xlsx", ".xlsm")),
    Format("pisinger", "pisinger.read", layout=r"2(?:2|$)"),
    Format("pisinger-csv", "pisinger.read_collection", signature=r".+\n\W*n\W+\d+\W+c\W"),
    Format("kplib", "kplib.read", None, (".kp",), layout="112"),
    Format("jooken", "jooken.read", layout=r"13"),
    Format("burkardt", "burkardt.read", layout=r"1([2-9])\1(?:1?)$"),
    Format("mknap1", "mknap.read_mknap1", layout=r"1?3"),
    Format(
        "mknap2",
        "mknap.read_mknap2",
        signature=r"(?s:.*)^[ \t]*problem[ \t]+\S+\s+\+{5}",
        layout="2",
    ),
    Format("ukp", "ukp.read_ukp", None, (".ukp",), r"[nmc]\s*:\s*\d+\s+[nmc]\s*:"),
    Format("sukp", "ukp.read_sukp", None, (".sukp",), layout="112"),
    Format("subset-sum", "subset_sum.read_list", layout=r"1+$"),
    Format(
        "weights-csv", "subset_sum.read_table", signature=r"(?=.*\b(?:target|quota)\b).*\bweights\b"
    ),
    Format("pcmax", "pcmax.read", None, (".pcmax",), r"p\s+p_cmax\s"),
    Format("times", "pcmax.read_times", layout=r"1+$"),
    Format("bpp", "bpplib.read_bpp", None, (".bpp",), layout="111"),
    Format("csp", "bpplib.read_csp", None, (".csp",), layout="112"),
)

FORMAT_NAMES = tuple(entry.name for entry in FORMATS)
OUTPUT_FORMAT_NAMES = tuple(entry.name for entry in FORMATS if entry.writer)

_OTHER_NAMES = {
    "free-mps": "mps",
    "tsv": "csv",
    "p-cmax": "pcmax",
    "mknap": "mknap1",
    "bpplib-bpp": "bpp",
    "bpplib-csp": "csp",
}


def named(name: str) -> Format:
    """Look a format up by name."""
    spelled = name.lower().replace("_", "-").removeprefix(".")
    spelled = _OTHER_NAMES.get(spelled, spelled)
    if spelled not in FORMAT_NAMES:
        raise InputError(f"unknown format {quoted(name)}; choose from {', '.join(FORMAT_NAMES)}")
    return FORMATS[FORMAT_NAMES.index(spelled)]


def with_extension(extension: str) -> Format | None:
    """Return the format that an extension stands for, if any."""
    return next((entry for entry in FORMATS if extension in entry.extensions), None)


def load(function: str) -> Callable[..., Any]:
    """Import a reader or writer."""
    module, name = function.split(".")
    loaded: Callable[..., Any] = getattr(import_module(f"{__package__}.{module}"), name)
    return loaded
