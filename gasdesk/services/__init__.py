"""Use cases, a module each: the rules joined to the user's data, for the window, the command line and the library."""
