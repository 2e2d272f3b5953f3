import sys

from fmeakit.cli import console

sys.exit(console())
