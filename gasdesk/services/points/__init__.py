"""Keeping delivery points, and answering questions about their use."""
