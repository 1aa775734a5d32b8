"""The mathematics of one row: oracles, the smallest vector, lattices, cones and bounds."""
