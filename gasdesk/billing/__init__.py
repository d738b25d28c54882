"""Request in, bill out. Pure: no Qt, SQL, files or clock."""
