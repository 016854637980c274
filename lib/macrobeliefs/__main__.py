"""`python -m macrobeliefs`, for when pip has put the command outside the PATH."""

from macrobeliefs.cli import main

if __name__ == "__main__":
    main()
