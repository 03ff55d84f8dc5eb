"""The words themselves: their letters, their counts, and their packing into arrays."""
