"""`python -m mht_cli` is `mht`."""

from mht_cli.cli.main import main

if __name__ == "__main__":
    main()
