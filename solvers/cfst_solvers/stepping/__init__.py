"""Following a curve step by step, for every solver."""
