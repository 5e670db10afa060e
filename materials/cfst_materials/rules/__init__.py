"""Rules that give one number for each tube."""
