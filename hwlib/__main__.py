"""`python -m hwlib`, for systems on which the `hwlib` script is not on the path."""

from hwlib.cli import main

main()
