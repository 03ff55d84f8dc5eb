"""What is done with a finished model or with a corpus: evaluate, export, report and count."""
