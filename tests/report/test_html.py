"""HTML reports hold the exact figures, and nothing from a file becomes markup."""

import re

import pytest

import equikern
from equikern.problems import Knapsack, LoadBalancing, Pattern, Proof, Result, Status
from equikern.report.drawings import plan_of
from equikern.report.html import fragment, page
from equikern.report.inspection import inspect_model
from tests.report.samples import SHOWN, Page, answers, cutting_plan, huge_schedule, wide_model

TIMES = "\N{MULTIPLICATION SIGN}"


@pytest.mark.parametrize("render", [page, fragment])
def test_names_stay_text_and_nothing_is_fetched(render):
    model = wide_model()
    for subject in (cutting_plan(), answers()[3], equikern.reduce(model), inspect_model(model)):
        html = render(subject)
        report = Page(html)
        assert all(name in report.text for name in SHOWN)
        assert not re.search(r"[\x1b\u202e]|url\(|@import|https?:", html)
        for tag, attributes in report.elements:
            assert tag not in ("script", "link", "img")
            assert not any(key in ("src", "href") or key.startswith("on") for key in attributes)


@pytest.mark.parametrize("result", answers(), ids=lambda result: result.problem.kind)
def test_every_shape_of_answer_has_a_page(result):
    word = "no answer" if result.status is Status.UNKNOWN else result.status.value
    assert word in Page(page(result)).text.lower()
    assert result._repr_html_() == fragment(result)


def test_a_fragment_styles_only_itself():
    [style] = re.findall(r"<style>(.*?)</style>", fragment(cutting_plan()), re.DOTALL)
    plain = re.sub(r"/\*.*?\*/|\([^)]*\)", "", style, flags=re.DOTALL)
    selectors = [part for rule in re.findall(r"([^{}]+)\{", plain) for part in rule.split(",")]
    assert selectors
    assert all(selector.strip().startswith(".equikern") for selector in selectors)


def test_a_cutting_plan_lists_its_patterns_with_exact_lengths():
    report = Page(page(cutting_plan()))
    assert "not proved optimal" in report.text
    assert "waste4,744" in report.text
    lengths = [[line[0], *line[2:]] for line in report.lines[1:4]]
    assert lengths == [["5", "707", "293"], ["5", "400", "600"], ["1", "769", "231"]]


def test_counts_are_exact_and_never_expanded():
    html = page(huge_schedule())
    machines, holds, load = Page(html).lines[1]
    assert machines == f"{10**30:,}"
    assert holds.endswith(f"1,000,000,000,000 {TIMES} 44 + 5 {TIMES} 33")
    assert load == "44,000,000,000,165"
    assert len(html) < 20_000


def test_segments_add_up_to_the_load_when_many_are_too_narrow_to_draw():
    problem = LoadBalancing([10**6, *range(1, 1001)], [1] * 1001, 1, max_load=2 * 10**6)
    plan = plan_of(problem, [Pattern(1, [1] * 1001)])
    long, rest = plan.segments(plan.patterns[0])
    assert (long.width, rest.width) == pytest.approx((0.5, 0.25025))
    assert rest.label == "1,000 short jobs"


def test_a_long_solution_lists_what_is_taken():
    problem = Knapsack(range(100), range(0, 300, 3), 50)
    taken = [int(item in (7, 40)) for item in range(100)]
    report = Page(page(Result(problem, Status.FEASIBLE, Proof.EXACT, taken)))
    assert report.lines[1:3] == [["x8", "1", "7", "21"], ["x41", "1", "40", "120"]]
    assert report.lines[-1] == ["capacity", "", "47", "50"]
    assert "98 items at zero" in report.text


def test_a_page_has_every_row_of_a_reduction_and_a_fragment_only_a_few():
    reduction = equikern.reduce(wide_model(2000))
    report = Page(page(reduction))
    assert sum(line[2:3] == ["68 → 2"] for line in report.lines) == 2000
    assert f"{SHOWN[0]} + {SHOWN[1]} + 2 {SHOWN[2]} ≤ 2" in report.text
    assert [tag for tag, _ in report.elements].count("path") == 2
    cell = Page(fragment(reduction))
    assert len(cell.lines) < 20
    assert "1,990 more lines" in cell.text
