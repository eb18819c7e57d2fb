# config: select = ["no-print"]

import builtins
import sys
from builtins import print as say

print("a")  # expect: no-print "use a logger"
builtins.print("a")  # expect: no-print
say("a", file=sys.stderr)  # expect: no-print
print("a", file=None)  # expect: no-print
f"{print('a')}"  # expect: no-print
print("a", file=report)
printer.print("a")
callback = print


def parameter(print, default=print("a")):  # expect: no-print
    print("a")


def assigned_later():
    print("a")
    print = log.info


class Report:
    def print(self):
        print("a")  # expect: no-print

    print(None)


[print("a") for print in printers]
