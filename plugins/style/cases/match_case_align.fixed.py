match command:
    case "go"           : go()
    case ["to", x] if x : return x
    case "log":  # Kept apart by this comment.
        log()
    case 1: pass
    case "long":
        report_the_outcome_of_the_command(command, with_details=True, to_stream=stderr)
    case _:
        if strict: fail()

match held:
    case 1   : a = 1
    case 22222:  # fmt: skip
        b = 2
    case 333 : c = 3
