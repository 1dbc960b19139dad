"""One self-contained page on a result file."""
