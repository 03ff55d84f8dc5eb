"""A trained model at work: boundaries, roles, morphemes, running text and inflection."""
