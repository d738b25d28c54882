"""The window: a module a page. Widgets hold no arithmetic and no SQL."""
