"""CSV and spreadsheets in and out, as people really save them."""
