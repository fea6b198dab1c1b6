"""`python -m jaxtunnel`, which is the `jaxtunnel` command."""

from jaxtunnel.cli import main

if __name__ == "__main__":
    main()
