"""Stage 2: what one cell says, be it a number, a word or a remark."""
