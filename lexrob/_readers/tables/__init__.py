"""One reader for every table, whatever it holds. `table` is the way in."""
