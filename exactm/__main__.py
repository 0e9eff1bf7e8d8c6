"""`python -m exactm`."""

from exactm.cli.main import main

if __name__ == "__main__":
    main()
