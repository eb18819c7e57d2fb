import os

from sys import argv; import re


# About Job.

@register
class Job:
    """A job."""

    id: int
    def run(self): ...

    def stop(self): ...
if __name__ == "__main__":
    main()

done = True
