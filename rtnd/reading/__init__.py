"""Text and tables, however people and spreadsheets saved them."""
