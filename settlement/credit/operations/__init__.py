"""Every write of credit, a module for each job."""
