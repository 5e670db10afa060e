"""What one cell says, be it a number, a word or a remark. Every stage uses these."""
