"""Tables as people save them: cells, column names, numbers, dates and times."""
