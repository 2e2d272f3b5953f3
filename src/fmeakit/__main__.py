import sys

from fmeakit.cli import main

sys.exit(main())
