"""What an engineer would write instead of fmeakit: read, multiply, sort, print. It checks nothing."""

import sys

import pandas

table = pandas.read_excel(sys.argv[1], engine="calamine")
table["RPN"] = table["S"] * table["O"] * table["D"]
table.sort_values(["RPN", "S"], ascending=False).to_json(sys.stdout, orient="records")
