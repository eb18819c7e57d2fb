import time
from time import sleep as pause


async def poll():
    time.sleep(1)  # expect: blocking-sleep
    pause(1)  # expect: blocking-sleep "asyncio.sleep"

    def in_a_thread():
        time.sleep(1)


async def poll_with(pause):
    await pause(1)
