"""What plots and the HTML report are drawn from."""
