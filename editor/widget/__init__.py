"""The editing widget: a thin layer of Qt over the text logic beside it."""
