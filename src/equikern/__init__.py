"""Small equivalent instances of integer problems, with proofs and exact answers."""
