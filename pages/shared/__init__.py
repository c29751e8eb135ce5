"""What the pages have in common: the shell, the workspace, pictures and charts."""
