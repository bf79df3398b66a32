"""From any file or service to checked series at the stations."""
