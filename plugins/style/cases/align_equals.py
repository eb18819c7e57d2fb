# config: select = ["align-equals"]

count = 0  # expect: align-equals
total += 1  # expect: align-equals
limit: int = 10
名前 = "wide"  # expect: align-equals

(wrapped) = 1
x = [  # expect: align-equals
    1,
]
after_a_tall_one = 2

first = second = 0
lone   = 1  # expect: align-equals

a = 1  # A remark ends the group.
bbb = 2  # noqa  # expect: align-equals
ccccc = 3

short = 1
a_name_that_is_far_too_wide = 2

p = 1; qqq = 2
rr = 3

z \
    = 1


def run(job: str = "",  # expect: align-equals
        retries: (int) = 3,
        plain=None,
        wait: float = 0.5): ...
