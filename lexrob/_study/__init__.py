"""How time and counted steps grow with n, m and q."""
