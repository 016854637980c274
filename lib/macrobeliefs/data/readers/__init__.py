"""Read series and tables from files, whatever their layout."""
