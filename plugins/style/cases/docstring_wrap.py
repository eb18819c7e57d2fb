# config: select = ["docstring-wrap"]
# config: docstring-line-length = 40
# config: code-line-length = 50

def run():
    """
    A well-known job, described at https://example.com/a/long/path in full.

    Takes the total of all rows as 1 - 2 and 1. more >>> text.

    Prose above a
    doctest:
    >>> run()
    'one'
    'two'

    ~~~
    fenced

    code stays
    put
    ~~~

    Literal::

        indented code that is much longer than the line

    :param a: one
    :param b: two

    An escape \N{EM DASH} keeps its line as it is.

    Args:
        job: the job to run, with all that it depends on

    Examples:
        run(job, retries=3, delay=1, on_error="continue")

    Parameters
    ----------
    a : int
    b : str

    """  # expect: docstring-wrap, docstring-wrap, docstring-wrap, docstring-wrap, docstring-wrap


def outdented():
    """
Text left of
the quotes::

    first()
    second()
    """  # expect: docstring-wrap


def blocks():
    """
    - ```
      a
      ```

    ```
    a = 1
    b = 2
    ```

    ````md
    ```text
    a = 1
    b = 2
    ```
    ````

    In [1]: a = 1
    In [2]: b = 2

    Run::

    % ls
    % pwd
    """
