"""A household's homes: keeping them and their invoices, and answering its questions."""
