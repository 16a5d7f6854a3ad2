"""The command registry, and the menus, keys and palette that come from it."""
