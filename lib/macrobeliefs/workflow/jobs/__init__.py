"""The jobs that belong to a whole study: its data, tables, figures and page."""
