def greet(name, seen=[]):
    try:
        print('héllo', name)  # twice
        print('héllo', name)
    except:
        print(
            "failed",
        )
