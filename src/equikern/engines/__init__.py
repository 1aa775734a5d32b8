"""Thin adapters around the solvers that propose; nothing else imports those solvers."""
