"""Answering many questions within one time limit."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from equikern.budget import Budget
from equikern.reductions.settings import RowSettings
from equikern.reductions.workers import run_here
from equikern.vectors.question import Answer, Question
from equikern.vectors.shrink import shrink

_HARD_LOG_POINTS = 26
"""A smaller question takes milliseconds, and is sent to a worker with others."""

_REACHED_LOG_POINTS = 50
_LEAST_SECONDS, _SECONDS_A_SUM = 0.2, 6e-7

_BATCH = 64
_PASSES = 3
"""Questions that ran out of their share get the time that the others left, so many times."""


def answer_all(
    questions: Iterable[Question], settings: RowSettings, budget: Budget
) -> dict[Question, Answer]:
    """Answer each distinct question once, the easy ones first so that their spare time is used."""
    answers, waiting = {}, []
    for question in dict.fromkeys(questions):
        if question.is_plain:
            answers[question] = shrink(question, settings.method, budget)
        else:
            answers[question] = replace(question.unchanged("time limit reached"), cut_short=True)
            waiting.append(question)
    waiting.sort(key=lambda question: question.log_points)
    total, work = len(waiting), partial(_answer_batch, settings.method)
    for _ in range(_PASSES):
        batches = _batches(waiting) if settings.workers else [[question] for question in waiting]
        run = settings.workers.run if settings.workers and len(batches) > 1 else run_here
        done = total - len(waiting)
        for position, found in run(work, batches, budget, _need):
            for question, answer in zip(batches[position], found):
                answers[question] = _better(answers[question], answer)
                done += not answer.cut_short
            if settings.progress:
                settings.progress(done, total)
        waiting = [question for question in waiting if answers[question].cut_short]
    return answers


def _batches(questions: Sequence[Question]) -> list[list[Question]]:
    easy = [question for question in questions if question.log_points < _HARD_LOG_POINTS]
    batches = [easy[start : start + _BATCH] for start in range(0, len(easy), _BATCH)]
    return batches + [[question] for question in questions[len(easy) :]]


def _need(questions: list[Question]) -> float:
    """Estimate the seconds to a first answer, which go mostly into sorting half sums."""
    reached = (q.log_points for q in questions if q.log_points <= _REACHED_LOG_POINTS)
    return _LEAST_SECONDS + sum(_SECONDS_A_SUM * 2 ** (size / 2 + 1) for size in reached)


def _answer_batch(method: str, questions: list[Question], budget: Budget) -> list[Answer]:
    return [shrink(question, method, budget) for question in questions]


def _better(earlier: Answer, later: Answer) -> Answer:
    best = earlier if earlier.l1 < later.l1 else later
    return replace(best, lower_bound=max(earlier.lower_bound, later.lower_bound))
