fits = [1, 2, 3]
digits = [
    0, 1, 2, 3, 4, 5,
    6, 7, 8, 9, 10, 11
]
mixed = [
    -1, a.b, (c),
    call(),
    *rest,
    None, ...
]
nested = {
    "name": [
        "aaaaaaaaaaaaaaaa",
        "bbbbbbbbbbbbbbbb"
    ],
    (x := 1): [1, 2],
    **(a or b)
}
padded = {
    "a"   : 1,

    "bbb" : 2
}
remarked = [1,  # Stays.
            2]
single = ["aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"]
shown = f"{[1111111111111111111, 2222222222222222222]}"
wide = [
    "日本語日本語日本", "日本語日本語"
]
if tabs:
	rows = [
		first_of_the_rows(),
		second_of_the_rows()
	]
