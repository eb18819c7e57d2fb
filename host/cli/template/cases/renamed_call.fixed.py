"""Settings go in `# config:` lines, and the fixed text in the file beside this one."""

from shop.prices import total
from shop import util

print(total(order))
print(util.cost(order))  # prose: ignore[renamed-call]
