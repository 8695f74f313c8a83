#!/usr/bin/env python
from iso_portal.cli import main

if __name__ == "__main__":
    main()
