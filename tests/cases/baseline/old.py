def greet(name, seen=[]):
    try:
        print('héllo', name)  # twice
        print('héllo', name)
    except:
        print(
            "failed",
        )


# 1. Fill the table
TABLE: dict = {"a": [1, print(f"{2}"), 3], "b": 4}
LIMITS = max(1, 2) + [3][0]
if TABLE: print("A text of over a hundred characters, as are some in real code, and whose end therefore counts as much as its start.")
