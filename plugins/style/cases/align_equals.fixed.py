count      = 0
total     += 1
limit: int = 10
名前       = "wide"

(wrapped) = 1
x         = [
    1,
]
after_a_tall_one = 2

first = second = 0
lone = 1

a = 1  # A remark ends the group.
bbb   = 2  # noqa
ccccc = 3

short = 1
a_name_that_is_far_too_wide = 2

p = 1; qqq = 2
rr = 3

z \
    = 1


def run(job: str       = "",
        retries: (int) = 3,
        plain=None,
        wait: float = 0.5): ...
