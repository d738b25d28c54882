"""Results as documents, and documents drawn as text or PDF. The window draws the same ones."""
