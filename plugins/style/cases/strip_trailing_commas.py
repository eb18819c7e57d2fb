# config: select = ["strip-trailing-commas"]

run(
    job,  # The comment stays.  # expect: strip-trailing-commas
)
shapes = [1,], {2,}, {3: 4,}, (5,), grid[6,]  # expect: strip-trailing-commas, strip-trailing-commas, strip-trailing-commas
shown = f"{run(1,) = }"
type Pair[T,] = tuple[T, T,]  # expect: strip-trailing-commas


def move(x, /,): ...  # expect: strip-trailing-commas


class Box((Base), metaclass=Meta,): ...  # expect: strip-trailing-commas
