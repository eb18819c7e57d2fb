import builtins
try:
    run()
except Exception :
    if fatal:
        raise

try:
    run()
except:
    undo()
    raise


def shadowed(Exception):
    try: run()
    except builtins.Exception: raise Exception
