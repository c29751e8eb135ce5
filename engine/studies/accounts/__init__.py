"""What each kind of study has found, in plain words and a table, for the page and the report alike."""
