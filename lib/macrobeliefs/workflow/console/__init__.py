"""What a user sees while a command or the workflow runs."""
