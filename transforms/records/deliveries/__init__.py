"""Which records stand, of all that was ever delivered."""
