"""A study's series as CSV, xlsx and SWAT text. `files.export_studies` writes them."""
