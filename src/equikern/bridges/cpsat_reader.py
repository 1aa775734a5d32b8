"""Read the linear and Boolean constraints of a CP-SAT model, from its protocol buffer."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from equikern.bridges import shared
from equikern.errors import InputError, UnsupportedError
from equikern.exact import exact
from equikern.problems import Indicator, LinearModel, Objective, Row, Variable

LOWEST, HIGHEST = -(1 << 63), (1 << 63) - 1
"""The ends of int64, by which CP-SAT marks a missing side."""

_ADVICE = (
    "CP-SAT keeps an objective's constant, and any objective beyond int64, as floats: "
    "leave the constant out, and use equikern.milp for larger numbers"
)

Terms: TypeAlias = dict[int, int]
Interval: TypeAlias = tuple[int | None, int | None]


def read(proto: Any) -> LinearModel:
    """Return a model whose first columns are the variables of `proto`, in their order.

    Further 0/1 columns choose a piece of a domain with holes, or join enforcement literals.
    """
    reader = _Reader(proto.variables)
    for number, constraint in enumerate(proto.constraints):
        reader.constraint(constraint, constraint.name or f"c{number}")
    for literal in proto.assumptions:
        reader.count("assumption", [literal], (1, None), None)
    with shared.one_warning(_ADVICE):
        objective = reader.objective(proto)
    return reader.model(objective, proto.name)


def _terms(references: Iterable[int], coefficients: Iterable[int], owner: str) -> Terms:
    terms: Terms = {}
    for reference, coefficient in zip(references, coefficients):
        if coefficient == LOWEST:
            raise InputError(f"a coefficient of {owner} has overflowed CP-SAT's 64 bits")
        column, sign = (reference, 1) if reference >= 0 else (~reference, -1)
        terms[column] = terms.get(column, 0) + sign * coefficient
    return terms


def _intervals(domain: Iterable[int]) -> list[Interval]:
    ends = list(domain)
    return [
        (None if low == LOWEST else low, None if high == HIGHEST else high)
        for low, high in zip(ends[::2], ends[1::2])
    ]


def _kind(constraint: Any) -> str | None:
    tests = (name for name in dir(constraint) if name.startswith("has_"))
    return next((name.removeprefix("has_") for name in tests if getattr(constraint, name)()), None)


class _Reader:
    def __init__(self, variables: Iterable[Any]) -> None:
        self.columns: list[tuple[str, int, int]] = []
        self.rows: list[Row] = []
        domains = [(variable.name, list(variable.domain)) for variable in variables]
        self.columns += [
            (name, ends[0], ends[-1]) if ends else (name, 1, 0) for name, ends in domains
        ]
        for column, (name, ends) in enumerate(domains):
            if len(ends) > 2:
                self.within(f"{name}_domain", {column: 1}, _intervals(ends), None)

    def model(self, objective: Objective | None, name: str) -> LinearModel:
        names = shared.unique((column[0] for column in self.columns), "x")
        variables = [Variable(n, low, high, True) for n, (_, low, high) in zip(names, self.columns)]
        names = shared.unique((row.name for row in self.rows), "c")
        rows = [replace(row, name=name) for name, row in zip(names, self.rows)]
        return LinearModel(variables, rows, objective, name=name)

    def flag(self, name: str) -> int:
        self.columns.append((name, 0, 1))
        return len(self.columns) - 1

    def row(self, name: str, terms: Terms, sides: Interval, when: Indicator | None) -> None:
        self.rows.append(Row(name, list(terms), list(terms.values()), *sides, when))

    def count(
        self, name: str, literals: Iterable[int], sides: Interval, when: Indicator | None
    ) -> None:
        """Bound the number of true literals."""
        listed = list(literals)
        negated = sum(literal < 0 for literal in listed)
        lower, upper = (None if side is None else side - negated for side in sides)
        self.row(name, _terms(listed, [1] * len(listed), name), (lower, upper), when)

    def within(
        self, name: str, terms: Terms, pieces: Sequence[Interval], when: Indicator | None
    ) -> None:
        """Keep a sum within one of some intervals."""
        if len(pieces) == 1:
            self.row(name, terms, pieces[0], when)
            return
        flags = [self.flag(f"{name}_piece{number}") for number in range(len(pieces))]
        self.count(name, flags, (1, None), when)
        for flag, piece in zip(flags, pieces):
            self.row(self.columns[flag][0], terms, piece, Indicator(flag))

    def condition(self, name: str, literals: Sequence[int]) -> Indicator | None:
        """Return an indicator that holds whenever all the literals do."""
        if len(literals) > 1:
            flag = self.flag(f"{name}_enforced")
            self.count(f"{name}_enforcing", [flag, *(~one for one in literals)], (1, None), None)
            return Indicator(flag)
        if not literals:
            return None
        return Indicator(literals[0]) if literals[0] >= 0 else Indicator(~literals[0], 0)

    def constraint(self, constraint: Any, name: str) -> None:
        when = self.condition(name, list(constraint.enforcement_literal))
        if constraint.has_linear():
            linear = constraint.linear
            terms = _terms(linear.vars, linear.coeffs, f"constraint {name}")
            self.within(name, terms, _intervals(linear.domain), when)
        elif constraint.has_bool_or():
            self.count(name, constraint.bool_or.literals, (1, None), when)
        elif constraint.has_bool_and():
            literals = constraint.bool_and.literals
            self.count(name, literals, (len(literals), None), when)
        elif constraint.has_at_most_one():
            self.count(name, constraint.at_most_one.literals, (None, 1), when)
        elif constraint.has_exactly_one():
            self.count(name, constraint.exactly_one.literals, (1, 1), when)
        elif kind := _kind(constraint):
            raise UnsupportedError(
                f"constraint {name} is of the kind {kind}; only linear, bool_or, bool_and, "
                "at_most_one and exactly_one are supported"
            )

    def objective(self, proto: Any) -> Objective | None:
        if proto.has_floating_point_objective():
            goal = proto.floating_point_objective
            return Objective(list(goal.vars), list(goal.coeffs), goal.offset, goal.maximize)
        if not proto.has_objective():
            return None
        goal = proto.objective
        terms, scale = (
            _terms(goal.vars, goal.coeffs, "the objective"),
            exact(goal.scaling_factor or 1),
        )
        if len(goal.domain):
            self.within("objective_domain", terms, _intervals(goal.domain), None)
        coefficients = [scale * coefficient for coefficient in terms.values()]
        return Objective(list(terms), coefficients, scale * exact(goal.offset), scale < 0)
