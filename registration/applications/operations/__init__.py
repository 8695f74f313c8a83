"""Every write of registration's cases, a module for each subject."""
