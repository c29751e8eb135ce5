"""A run for those who were not there: the report, its charts, and files to download."""
