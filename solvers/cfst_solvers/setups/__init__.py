"""From a test setup to the solvers that it needs, and from their traces to a solution."""
