"""How well a model or formula predicts a set of tests."""
