"""Costs, screening and the criterion, on arrays and positions rather than labels."""
