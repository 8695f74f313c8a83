"""Mutation testing: plant small faults in the rules and operations, and count how many the tests notice."""
