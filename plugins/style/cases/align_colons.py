# config: select = ["align-colons", "singleton-rule"]

sizes = {"s": 1,  # expect: align-colons
         "medium": 2,  # expect: align-colons
         **extra,
         "大": 3}  # expect: align-colons
shared = {
    "a"  : 1, "bb" : 2,  # expect: singleton-rule, singleton-rule
    "ccc" : 3,  # expect: singleton-rule
}
remarked = {
    "a": 1,  # The first.
    "bbb": 2,
}
wide = {
    "a": 1,  # expect: align-colons
    "a key that is far too wide": 2,  # expect: align-colons
}
shown = f"{ {'a' : 1} = }"


class Job:
    id: int  # expect: align-colons
    title: str = ""  # expect: align-colons

    lone  : int  # expect: singleton-rule

    def run(
        self,
        retries: int,  # expect: align-colons
        *rest: str,  # expect: align-colons
    ):
        """
        Args:
            retries: how often
                default: three
            rest (dict[str: int]): passed on
            https://example.com/jobs

        >>> print(usage)
        Args:
            a: one
            bbb: two
        """  # expect: align-colons, align-colons
