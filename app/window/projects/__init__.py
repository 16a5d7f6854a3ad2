"""The open project, and the pages and dialogs that open or leave one."""
