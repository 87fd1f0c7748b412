"""The public classes and functions: they check input, call lower layers, and label answers."""
