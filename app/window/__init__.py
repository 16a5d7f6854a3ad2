"""The window's shell: commands, tasks, tabs and panels. Features plug into it through a `Workbench`."""
