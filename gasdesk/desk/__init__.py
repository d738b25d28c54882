"""What the window, the command line and the library all do: the rules joined to the user's data."""
