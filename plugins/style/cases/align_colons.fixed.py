sizes = {"s"      : 1,
         "medium" : 2,
         **extra,
         "大"     : 3}
shared = {
    "a": 1, "bb": 2,
    "ccc": 3,
}
remarked = {
    "a": 1,  # The first.
    "bbb": 2,
}
wide = {
    "a"                          : 1,
    "a key that is far too wide" : 2,
}
shown = f"{ {'a' : 1} = }"


class Job:
    id    : int
    title : str = ""

    lone: int

    def run(
        self,
        retries : int,
        *rest   : str,
    ):
        """
        Args:
            retries               : how often
                default: three
            rest (dict[str: int]) : passed on
            https://example.com/jobs

        >>> print(usage)
        Args:
            a: one
            bbb: two
        """
