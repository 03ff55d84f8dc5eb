"""From text to rows and columns: delimiters, headers, and what each column holds."""
