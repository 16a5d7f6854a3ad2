"""The controls, tables and dialogs that the window's features share."""
