from settlement.claims import operations

__all__ = ["operations"]  # importing it defines its codes, which statements need in every process
