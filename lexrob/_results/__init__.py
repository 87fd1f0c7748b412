"""Results as text, JSON, CSV, GeoJSON and data frames."""
