"""Answers and models with awkward names and sizes, and a reader for the reports on them."""

from html.parser import HTMLParser

from equikern.problems import (
    CuttingStock,
    Knapsack,
    LinearModel,
    LoadBalancing,
    Objective,
    Pattern,
    Proof,
    Result,
    Row,
    Status,
    Variable,
)

AWKWARD = ['"><script>go()</script>', "$\\frac{1$", "_a\x1b[2J\u202e"]
SHOWN = [*AWKWARD[:2], "_a\\x1b[2J\\u202e"]

VOID_TAGS = {"meta", "wbr"}


class Page(HTMLParser):
    """The elements, text and table lines of a report, which must be well nested."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.lines, self.text, self.open = [], [], "", []
        self.feed(html)
        assert not self.open

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        if tag not in VOID_TAGS:
            self.open.append(tag)
        if tag == "tr":
            self.lines.append([])
        elif tag in ("td", "th"):
            self.lines[-1].append("")

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        if "style" not in self.open:
            self.text += data
        if "tr" in self.open:
            self.lines[-1][-1] += data


def wide_model(rows=3):
    variables = [Variable(name, 0, 1, integer=True) for name in AWKWARD]
    weights = [10**20 + 1, 10**20 + 2, 2 * 10**20 + 7]
    names = [*AWKWARD, *(f"r{k}" for k in range(3, rows))]
    constraints = [Row(name, range(3), weights, upper=2 * 10**20 + 7) for name in names]
    return LinearModel(variables, constraints, Objective([0], [1]), name=AWKWARD[0])


def cutting_plan():
    problem = CuttingStock([400, "150.5", 90], [10, 12, 5], 1000, kerf=3, names=AWKWARD)
    patterns = [Pattern(1, [0, 2, 5]), Pattern(5, [1, 2, 0]), Pattern(5, [1, 0, 0])]
    return Result(problem, Status.FEASIBLE, Proof.EXACT, patterns, bound=7, notes=AWKWARD)


def huge_schedule(machines=10**30):
    problem = LoadBalancing([44, 33], [machines * 10**12, machines * 5], machines)
    return Result(problem, Status.OPTIMAL, Proof.EXACT, [Pattern(machines, [10**12, 5])])


def answers():
    """Results of every shape, down to the empty ones and up to numbers that no float holds."""
    vast = 10**5000
    free = LinearModel([Variable("x", None), Variable("y", None), Variable("z")])
    idle = LoadBalancing([0, vast], [3, 0], 2, min_load=-1, max_load=vast)
    return [
        cutting_plan(),
        huge_schedule(),
        huge_schedule(vast),
        Result(wide_model(), Status.OPTIMAL, Proof.INTEGER_SOLVER, [1, 1, 0]),
        Result(wide_model(), Status.UNKNOWN, bound=0),
        Result(free, Status.FEASIBLE, Proof.EXACT, [-vast, 1, 0]),
        Result(Knapsack([], [], 0), Status.OPTIMAL, Proof.EXACT, []),
        Result(CuttingStock([], [], 0), Status.OPTIMAL, Proof.EXACT, []),
        Result(idle, Status.FEASIBLE, Proof.EXACT, [Pattern(1, [3, 0]), Pattern(1, [0, 0])]),
    ]
