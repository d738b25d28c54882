"""What every layer needs: words, numbers, dates, refusals and safe files."""
