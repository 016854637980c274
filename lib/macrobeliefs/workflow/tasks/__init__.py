"""The jobs that a study adds to the stages of its variants."""
