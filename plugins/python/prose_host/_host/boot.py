"""The first code that the interpreter runs, as the argument of `-c`.

It reads the SDK's source from the host and makes it importable, so nothing has to be installed.
"""

import sys

# `-c` puts the working folder first, where a file could stand in for any module.
if sys.path and sys.path[0] == "":
    del sys.path[0]

# Python 2 must get as far as this, so the file has no newer syntax.
if sys.hexversion < 0x03090000:
    sys.stdout.write("\nprose-host: too old " + sys.version.split()[0] + "\n")
    sys.exit(1)


def boot():  # type: () -> None
    import gc
    import os
    from importlib.machinery import ModuleSpec

    # Nodes are freed by their reference counts, so frequent collections would find nothing.
    gc.set_threshold(50000)

    # The pipes move out of the rules' reach: they read nothing, and what they write is a log.
    sys.stdout.flush()
    reader = os.fdopen(os.dup(0), "rb")
    writer = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    writer.write(b"\nprose-host: ready\n")
    writer.flush()

    parts = reader.read(int(reader.readline())).decode().split("\0")
    sources = dict(zip(parts[::2], parts[1::2]))

    class Importer:
        def find_spec(self, name, *_):  # type: ignore[no-untyped-def]
            if name not in sources:
                return None
            is_package = any(other.startswith(name + ".") for other in sources)
            return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

        def create_module(self, spec):  # type: ignore[no-untyped-def]
            return None

        def exec_module(self, module):  # type: ignore[no-untyped-def]
            code = compile(sources[module.__name__], "<" + module.__name__ + ">", "exec")
            exec(code, module.__dict__)  # noqa: S102

    sys.meta_path.insert(0, Importer())
    from prose_host._host.child import main

    main(reader, writer)


boot()
