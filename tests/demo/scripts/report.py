"""Prints the day's totals."""

# fmt: off
COLUMNS = ['item',  'count',
           'price', 'total']
# fmt: on

print(*COLUMNS)  # prose: ignore[no-print] this script is a report
