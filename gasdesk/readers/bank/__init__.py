"""Banks' statements. `formats.py` says which reader a file needs, and `dialects.py` how the banks differ."""
