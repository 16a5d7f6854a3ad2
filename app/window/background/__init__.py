"""Work that runs beside the interface: tasks, worker processes and automatic upkeep."""
