"""From bytes to text, and from text to rows. Nothing here knows a format."""
