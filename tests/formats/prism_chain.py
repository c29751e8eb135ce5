"""The chain that a PRISM program describes, for the part of the language that the export uses.

It lets the export be tested where Storm is not installed.
"""

import re

import numpy as np


def chain_of(program):
    """The generator over the reachable states, and for each label the states that have it."""
    ranges = {name: int(most) for name, most in re.findall(r"(\w+) : \[0\.\.(\d+)\] init 0;", program)}
    formulas = [(name, compiled(text)) for name, text in re.findall(r"formula (\w+) = (.*?);", program)]
    labels = {name: compiled(text) for name, text in re.findall(r'label "(\w+)" = (.*);', program)}
    commands = []
    for guard, rate, updates in re.findall(r"\[\] (.*) -> (.*?) : (\(\w+' = .*);", program):
        pairs = (update[1:-1].split("' = ") for update in re.split(r" & (?=\(\w+')", updates))
        commands.append((compiled(guard), compiled(rate), {name: compiled(text) for name, text in pairs}))
    states, moves, marked = [(0,) * len(ranges)], [], {name: [] for name in labels}
    numbers = {states[0]: 0}
    for source, state in enumerate(states):
        values = dict(zip(ranges, state, strict=True))
        assert all(0 <= values[name] <= most for name, most in ranges.items())
        for name, code in formulas:
            values[name] = eval(code, values)
        for name, code in labels.items():
            marked[name].append(bool(eval(code, values)))
        for guard, rate, updates in commands:
            if eval(guard, values):
                after = tuple(
                    eval(updates[name], values) if name in updates else values[name] for name in ranges
                )
                if after not in numbers:
                    numbers[after] = len(states)
                    states.append(after)
                moves.append((source, numbers[after], eval(rate, values)))
    rates = np.zeros((len(states), len(states)))
    for source, target, rate in moves:
        rates[source, target] += rate
    return rates - np.diag(rates.sum(axis=1)), {name: np.array(each) for name, each in marked.items()}


def compiled(expression):
    """The expression in Python. The export puts brackets around each `a ? b : c`."""
    open_parts = [""]
    for token in re.split(r"([()])", expression):
        if token == "(":
            open_parts.append("")
        elif token == ")":
            inner = re.sub(r"^(.*) \? (.*) : (.*)$", r"\2 if \1 else \3", open_parts.pop())
            open_parts[-1] += f"({inner})"
        else:
            open_parts[-1] += token
    python = open_parts[0]
    for theirs, ours in {
        " = ": " == ",
        "&": "and",
        "|": "or",
        "!": "not ",
        "true": "True",
        "false": "False",
    }.items():
        python = python.replace(theirs, ours)
    return compile(python, "", "eval")
