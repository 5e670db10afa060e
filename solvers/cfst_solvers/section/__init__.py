"""The solver for one section: stubs, bending, and columns bent in a sine wave."""
