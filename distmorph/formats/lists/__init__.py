"""Formats that have a word on each row."""
