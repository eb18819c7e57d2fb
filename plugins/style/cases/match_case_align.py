# config: select = ["match-case-align"]

match command:
    case "go":  # expect: match-case-align
        go()
    case ["to", x] if x:  # expect: match-case-align
        return x
    case "log":  # Kept apart by this comment.
        log()
    case 1  :  pass  # expect: match-case-align
    case "long": report_the_outcome_of_the_command(command, with_details=True, to_stream=stderr)  # expect: match-case-align
    case _:
        if strict: fail()

match held:
    case 1:  # expect: match-case-align
        a = 1
    case 22222:  # fmt: skip
        b = 2
    case 333:  # expect: match-case-align
        c = 3
