"""The cyclic tunnel: one period, constant on the orbits of a group of multipliers."""
