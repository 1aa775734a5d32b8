"""`check` and `lift`."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from equikern.api.files import FilePath, as_problem
from equikern.errors import CheckError, InputError
from equikern.formats import ReadOptions
from equikern.formats.options import flag
from equikern.problems import Problem, Result

if TYPE_CHECKING:
    from equikern.certificates.certificate import Certificate


@dataclass(frozen=True)
class Verdict:
    """A confirmed certificate: its steps by name, and how they keep less than every solution."""

    steps: tuple[str, ...]
    caveats: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        """Return the object that ``--json`` prints."""
        return {"valid": True, "steps": list(self.steps), "caveats": list(self.caveats)}


def check(
    original: Problem | FilePath,
    reduced: Problem | FilePath,
    certificate: "Certificate | FilePath",
    **read_options: Any,
) -> Verdict:
    """Confirm that a certificate leads from one problem to the other, with no solver.

    `read_options` are those of `equikern.read`, for the original. If it cannot be read without
    any, those that `reduce` was given are taken from the certificate, and a caveat says so.

    Raises
    ------
    CheckError
        A step is unsound, or a problem is not the one certified.
    InputError
        A file cannot be read.
    """
    proof = _as_certificate(certificate)
    caveats = proof.caveats
    flags = " ".join(f"{flag(option.name)} {option.value}" for option in proof.options)
    try:
        problem = as_problem(original, read_options)
    except InputError:
        if read_options or not proof.options:
            raise
        problem = as_problem(original, _stored_options(proof))
        caveats = (f"the input was read with {flags}", *caveats)
    try:
        proof.confirm(problem, as_problem(reduced, {}))
    except CheckError as error:
        if flags and problem != proof.original:
            raise CheckError(f"{error}; reduce read it with {flags}") from None
        raise
    return Verdict(tuple(step.rule for step in proof.steps), caveats)


def lift(
    certificate: "Certificate | FilePath",
    solution: Result | Mapping[str, Any] | Iterable[Any] | FilePath,
) -> Result:
    """Map a solution of the reduced problem back, and check it exactly against the original.

    Parameters
    ----------
    certificate
        The reduction's certificate, or its file.
    solution
        A `Result`, values by name or position, a list of patterns, or the solution file of
        equikern, HiGHS, SCIP, CBC, Gurobi or a pseudo-Boolean solver.

    Returns
    -------
    Result
        Its status is ``feasible``: that a solution is optimal is the solver's word, which `lift`
        cannot confirm. Where the solver gave no solution, the status is ``unknown``.

    Raises
    ------
    CheckError
        The solution is not valid; the message names what it breaks, and by how much.
    """
    from equikern.reductions import lifting

    return lifting.lift(_as_certificate(certificate), solution)


def _as_certificate(source: "Certificate | FilePath") -> "Certificate":
    from equikern.certificates.certificate import Certificate
    from equikern.certificates.file import load

    return source if isinstance(source, Certificate) else load(source)


def _stored_options(proof: "Certificate") -> dict[str, Any]:
    options: dict[str, Any] = {option.name: option.value for option in proof.options}
    try:
        if "columns" in options:
            options["columns"] = {k: str(v) for k, v in json.loads(options["columns"]).items()}
        usable = options.keys() <= {field.name for field in fields(ReadOptions)}
    except (AttributeError, RecursionError, ValueError):
        usable = False
    if not usable:
        raise InputError("the certificate's options for reading the input are malformed")
    return options
