"""Subset sums modulo a prime, against enumeration of all subsets."""

import itertools
import random
from fractions import Fraction

import pytest
from flint import fmpz

import equikern
from equikern.budget import Budget
from equikern.certificates.modulo import ModuloPrime
from equikern.errors import CheckError, UnsupportedError
from equikern.exact import dot
from equikern.problems import Knapsack, SubsetSum
from equikern.reductions.modulo import error_bound, modulo_prime, prime_bits


def subsets(count):
    return itertools.product((0, 1), repeat=count)


def solutions(problem):
    return {
        x
        for x in subsets(len(problem.weights))
        if dot(problem.weights, x) == problem.target and (any(x) or not problem.nonempty)
    }


def test_the_kernel_has_the_solutions_of_the_input():
    feasible = 0
    for seed in range(60):
        rng = random.Random(seed)
        pool = [0, *(Fraction(rng.getrandbits(400), rng.choice([1, 7])) for _ in range(5))]
        weights = [rng.choice(pool) * rng.choice([1, 1, -1]) for _ in range(rng.randint(5, 8))]
        planted = sum(weight for weight in weights if rng.random() < 0.5)
        problem = SubsetSum(weights, rng.choice([planted, planted + 1, 0]), nonempty=seed % 2)
        outcome = modulo_prime(problem, seed)
        [step] = outcome.steps
        step.verify(problem)
        assert {step.lift(problem, x) for x in solutions(outcome.problem)} == solutions(problem)
        assert outcome.problem.target.bit_length() < 60
        assert outcome.notes[0].startswith("Randomised")
        feasible += bool(solutions(problem))
    assert 15 < feasible < 50


@pytest.mark.parametrize("seed", range(40))
def test_a_small_prime_keeps_exactly_the_congruent_subsets(seed):
    rng = random.Random(seed)
    weights = [rng.randint(-30, 30) for _ in range(rng.randint(0, 6))]
    problem = SubsetSum(weights, rng.choice([0, 35, rng.randint(-40, 40)]), nonempty=seed % 2)
    step = ModuloPrime(rng.choice([2, 5, 7, 101]))
    congruent = {
        x
        for x in subsets(len(weights))
        if (dot(weights, x) - problem.target) % step.prime == 0 and (any(x) or not problem.nonempty)
    }
    assert {step.lift(problem, x) for x in solutions(step.apply(problem))} == congruent


def test_the_error_bound_holds_over_all_primes_of_a_length():
    bits = 13
    primes = [p for p in range(1 << (bits - 1), 1 << bits) if fmpz(p).is_prime()]
    weights = [primes[0] * primes[1] * primes[2], primes[3] * primes[4] * primes[5]]
    problem = SubsetSum(weights, 0, nonempty=True)
    unlucky = sum(bool(solutions(ModuloPrime(p).apply(problem))) for p in primes)
    assert unlucky >= 6
    assert Fraction(unlucky, len(primes)) <= error_bound(2, sum(weights).bit_length(), bits) < 1


def test_the_prime_has_about_twice_as_many_bits_as_there_are_items():
    bits = prime_bits(100, 4096)
    assert 200 < bits < 220
    assert error_bound(100, 4096, bits) <= Fraction(1, 2**100) < error_bound(100, 4096, bits - 1)


HUGE = SubsetSum([3**300, 5**200, 7**170, 11**140], 3**300 + 7**170, names="abcd")


def test_the_seed_decides_the_prime_and_names_are_kept():
    assert modulo_prime(HUGE, 1) == modulo_prime(HUGE, 1) != modulo_prime(HUGE, 2)
    assert modulo_prime(HUGE, 1).problem.names[:4] == HUGE.names


def test_an_input_is_returned_when_nothing_is_gained_or_time_is_up():
    small = SubsetSum([3, 5, 9], 8)
    assert modulo_prime(small, 0).problem == small
    late = modulo_prime(HUGE, 0, Budget().within(0))
    assert late.problem == HUGE
    assert late.shortfalls


@pytest.mark.parametrize("problem", [SubsetSum([1, 2], capacity=2), Knapsack([1], [1], 1, 1)])
def test_other_problems_are_refused(problem):
    with pytest.raises(UnsupportedError, match="subset sum with a target"):
        modulo_prime(problem, 0)


@pytest.mark.parametrize("modulus", [-7, 0, 1, 561, 2**1279 - 1])
def test_a_tampered_modulus_is_refused(modulus):
    with pytest.raises(CheckError, match="modulus"):
        ModuloPrime(modulus).verify(HUGE)


def test_the_step_is_refused_without_a_target():
    with pytest.raises(CheckError, match="no target"):
        ModuloPrime(2).verify(SubsetSum([1, 2], capacity=2))


def test_lifting_verifies_a_solution_of_the_kernel(tmp_path):
    small, proof = tmp_path / "small.json", tmp_path / "proof"
    equikern.reduce(HUGE, small, certificate=proof, method="modulo-prime", seed=3)
    assert equikern.check(HUGE, small, proof).caveats[0].startswith("randomised")
    assert equikern.lift(proof, equikern.solve(small)).solution == [1, 0, 1, 0]


def test_lifting_refuses_the_false_solution_of_an_unlucky_prime():
    prime = modulo_prime(HUGE, 0).steps[0].prime
    unlucky = SubsetSum(HUGE.weights, HUGE.target + prime)
    reduction = equikern.reduce(unlucky, method="modulo-prime", seed=0)
    [false] = solutions(reduction.problem)
    with pytest.raises(CheckError, match="target"):
        reduction.lift(false)
