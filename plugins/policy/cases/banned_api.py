# path: eval.py
# config: select = ["banned-api"]
# config: [rules.banned-api.names]
# config: "pickle.loads" = "it runs what it reads"
# config: "ujson.loads" = "it rounds floats"
# config: "json.loads" = "use `app.codec`"
# config: "os.system" = "use `subprocess`"
# config: telnetlib = "use SSH"
# config: eval = ""

import pickle as p
import telnetlib  # expect: banned-api "`telnetlib` is banned: use SSH"
import telnetlib3
from os import *
from pickle import dumps, loads as read  # expect: banned-api
from telnetlib import Telnet  # expect: banned-api

try:
    import ujson as json
except ImportError:
    import json

json.loads(text)  # expect: banned-api "rounds", banned-api "codec"
p.loads(data).total  # expect: banned-api
decode = read  # expect: banned-api
telnetlib.Telnet(host)  # expect: banned-api
Telnet(host)  # expect: banned-api
system("ls")  # expect: banned-api
eval(text)  # expect: banned-api
p.dumps(order)
model.eval()


def shadowed(p, eval):
    return p.loads(eval(text))
