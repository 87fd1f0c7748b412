"""The colours of plots and of the report, which hold up under colour blindness."""

STREET = "#b4b9c0"
DEMAND = "#3b86c4"
ROBUST = "#d55e00"
ALLOWED = "#2a9d78"
EXISTING = "#4b2e83"
INK = "#1f2933"
SERIES = ("#0072b2", "#009e73", "#cc79a7", "#5e3c99", "#56b4e9", "#b8a000", "#8c6d31", "#6b7280")
SERVED = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8c6d31", "#b8c400")
UNSERVED = "#6b7280"
ROLES = ("STREET", "DEMAND", "ROBUST", "ALLOWED", "EXISTING", "INK")
