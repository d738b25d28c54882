"""Tables into the database. A plan says what each row would do; committing it stores all or nothing."""
