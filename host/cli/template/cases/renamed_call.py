# config: rules.renamed-call.renames = { "shop.util.cost" = "shop.prices.total" }

"""Settings go in `# config:` lines, and the fixed text in the file beside this one."""

from shop import util

print(util.cost(order))  # expect: renamed-call "is now `shop.prices.total`"
print(util.cost(order))  # prose: ignore[renamed-call]
