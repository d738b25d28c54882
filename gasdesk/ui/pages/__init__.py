"""The pages of the side bar. Each is imported and built when it is first shown."""
