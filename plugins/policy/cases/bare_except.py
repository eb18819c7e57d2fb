# config: select = ["bare-except"]

try:
    run()
except :  # expect: bare-except
    if fatal:
        raise

try:
    run()
except:
    undo()
    raise


def shadowed(Exception):
    try: run()
    except: raise Exception  # expect: bare-except
