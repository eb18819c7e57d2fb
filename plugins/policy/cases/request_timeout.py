# config: select = ["request-timeout"]

import requests
import requests as http
from requests.api import post

requests.get(url)  # expect: request-timeout "pass a `timeout`"
http.request("GET", url)  # expect: request-timeout
post(url, **{"json": body})  # expect: request-timeout
requests.put(url, timeout=None)  # expect: request-timeout "waits for ever"
requests.get(url, timeout=5)
requests.get(url, **options)
requests.Session()
settings.get(url)


def pending(requests):
    return requests.get("first")
