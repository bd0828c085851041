"""Reads the examples in a Markdown page. docs/development.md gives the conventions."""

import re
import shutil
import textwrap
from dataclasses import dataclass

OPTIONAL_TOOLS = ("parallel", "jq", "dot", "cvc4", "cvc5")
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.M | re.S)
FILE_NAME = re.compile(r"(?://|;) *([\w./-]+\.(?:sl|smt2))(, continued)?")
TIME = re.compile(r'\b\d+(?:\.\d+)? ?(?:[mµu]?s)\b|(?<="seconds":) ?[\d.e+-]+|(?<=time=")[\d.]+')


@dataclass
class Block:
    language: str
    text: str
    line: int


@dataclass
class Exchange:
    command: str
    output: str


def blocks(page: str) -> list[Block]:
    return [Block(fence[2], textwrap.dedent(fence[3]), page.count("\n", 0, fence.start()) + 1)
            for fence in FENCE.finditer(page)]


def exchanges(session: str) -> list[Exchange]:
    """A command starts with `$ `, and goes on to the next line after a backslash."""
    parts = re.split(r"^\$ ((?:.*\\\n)*.*)\n", session, flags=re.M)
    return [Exchange(command, output) for command, output in zip(parts[1::2], parts[2::2])]


def can_run(exchange: Exchange) -> bool:
    programs = re.findall(r"(?:^|[|;&(])\s*(\w+)", exchange.command)
    return all(shutil.which(program) for program in programs if program in OPTIONAL_TOOLS)


def masked_lines(output: str) -> list[str]:
    return [" ".join(line.split()) for line in TIME.sub("TIME", output).splitlines() if line.strip()]


def output_matches(expected: str, actual: str) -> bool:
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + "\n"
                      for line in masked_lines(expected))
    return re.fullmatch(pattern, "".join(line + "\n" for line in masked_lines(actual))) is not None
