"""Built on bills: comparison, forecasts, qualification, corrections and the invoice check. Pure, like billing."""
