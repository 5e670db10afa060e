"""Options that several commands share, so that one quantity has one flag everywhere."""
