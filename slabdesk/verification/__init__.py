"""Known answers that the program can be checked against, by anyone and at any time."""
