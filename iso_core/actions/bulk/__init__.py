"""Doing one declared action to many rows of a list: each with its own checks, and in its own transaction."""
