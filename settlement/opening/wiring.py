"""The kinds of opening file, in the order in which they are loaded."""
