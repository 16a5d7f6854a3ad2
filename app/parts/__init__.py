"""What the features build their panels, tabs and dialogs from."""
