# config: select = ["formatted-sql"]

from psycopg import sql
from sqlalchemy import text

SELECT = "SELECT * FROM users"


def direct(db, name):
    db.execute(f"SELECT {name}")  # expect: formatted-sql
    db.execute("SELECT %s" % name)  # expect: formatted-sql
    db.executemany("SELECT {}".format(name), rows)  # expect: formatted-sql
    db.execute(sql=SELECT + " WHERE " + name)  # expect: formatted-sql
    db.execute(text(f"SELECT {name}".strip()))  # expect: formatted-sql
    db.execute("SELECT %s", [f"{name}%"])
    db.execute(f"SELECT 1")
    db.execute(SELECT + " LIMIT 1")
    db.execute(sql.SQL("SELECT {}").format(sql.Identifier(name)))
    db.execute(name)
    db.execute()


def through_variables(db, name):
    query = f"SELECT {name}"
    copy = query if name else SELECT
    db.execute(copy)  # expect: formatted-sql
    query = SELECT
    db.execute(query)
    query += " LIMIT 1"
    db.execute(query)
    for part in name:
        query += part
    db.execute(query)  # expect: formatted-sql


def in_branches(db, name):
    query = SELECT
    db.execute(query)
    if name:
        query = "SELECT %s" % name
    db.execute(query)  # expect: formatted-sql


def elsewhere(db, query):
    db.execute(query)
