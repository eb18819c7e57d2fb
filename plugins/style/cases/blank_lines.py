# config: select = ["blank-lines"]

import os
from sys import argv; import re  # expect: blank-lines
# About Job.  # expect: blank-lines
@register  # expect: blank-lines
class Job:
    """A job."""
    id: int  # expect: blank-lines
    def run(self): ...



    def stop(self): ...  # expect: blank-lines
if __name__ == "__main__":
    main()
done = True  # expect: blank-lines
