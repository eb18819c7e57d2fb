run(
    job  # The comment stays.
)
shapes = [1], {2}, {3: 4}, (5,), grid[6,]
shown = f"{run(1,) = }"
type Pair[T] = tuple[T, T,]


def move(x, /): ...


class Box((Base), metaclass=Meta): ...
