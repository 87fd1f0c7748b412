"""The criterion on a mixed-integer linear model, which HiGHS solves."""
