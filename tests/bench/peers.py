"""Puts an SMT-LIB script's last query to cvc4 or cvc5, in the dialect that each reads."""

import re
import shutil
from pathlib import Path

from timing import Run, Stopwatch

KNOWN_PEERS = ("cvc4", "cvc5")
ANSWERS = ("sat", "unsat")

TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"[^"]*"|[()]|[^\s()|";]+')
QUANTIFIERS = ("forall", "exists", "define-fun-rec", "define-funs-rec")
KEPT = ("assert", "declare-", "define-")

Command = list[str]


def installed_peers(wanted: str | None) -> list[str]:
    """`wanted` lists names, or is "none"; None asks for whichever are installed."""
    if wanted is None:
        return [peer for peer in KNOWN_PEERS if shutil.which(peer)]
    names = [name for name in wanted.replace(",", " ").split() if name != "none"]
    for name in names:
        if name not in KNOWN_PEERS or not shutil.which(name):
            raise SystemExit(f"'{name}' is not an installed peer ({', '.join(KNOWN_PEERS)})")
    return names


def commands(script: str) -> list[Command]:
    """The tokens of each command, without comments."""
    found: list[Command] = []
    depth = 0
    for token in TOKEN.findall(script):
        if token[0] == ";" or (depth == 0 and token != "("):
            continue
        if depth == 0:
            found.append([])
        found[-1].append(token)
        depth += (token == "(") - (token == ")")
    return [command for command in found if len(command) > 2]


def last_query(script: str) -> list[Command]:
    """What is in force at the last query, and that query: the peers cannot push with a heap."""
    levels: list[list[Command]] = [[]]
    query: list[Command] = []
    for command in commands(script):
        name = command[1]
        count = int(command[2]) if command[2].isdigit() else 1
        if name == "exit":
            break
        if name == "push":
            levels += [[] for _ in range(count)]
        elif name == "pop":
            del levels[max(1, len(levels) - count):]
        elif name.startswith("reset"):
            levels = [[]]
        elif name.startswith("check-sat"):
            query = [kept for level in levels for kept in level] + [command]
        elif name.startswith(KEPT):
            levels[-1].append(command)
    return query


def translate(script: str, peer: str) -> str:
    query = last_query(script)
    quantified = any(word in command for command in query for word in QUANTIFIERS)
    text = "\n".join(" ".join(command) for command in query)
    text = text.replace("( as nil ", "( as sep.nil ")
    heap = re.search(r"\( declare-heap \( (\S+ \S+) \)", text)
    if peer == "cvc5":
        text = re.sub(r"\( _ emp \S+ \S+ \)", "sep.emp", text)
    elif heap:
        text = text.replace(" sep.emp ", f" ( _ emp {heap[1]} ) ")
    text = text.replace("( ", "(").replace(" )", ")")
    return f"(set-logic {'ALL' if quantified else 'QF_ALL'})\n{text}\n"


def answer_of(run: Run) -> str:
    """The last answer; or unknown, timeout, error or crash."""
    if run.killed:
        return "timeout"
    if run.status != 0:
        return "crash" if run.status < 0 else "error"
    answers = [line for line in run.output.splitlines() if line in (*ANSWERS, "unknown")]
    return answers[-1] if answers else "error"


def run_peer(stopwatch: Stopwatch, peer: str, script: str, scratch: Path, limit: float,
             finite: bool = False) -> Run:
    """The translation is not timed."""
    path = scratch / f"{peer}.smt2"
    path.write_text(translate(script, peer), encoding="utf-8")
    # Without one of these options the peers answer unknown to most quantified problems.
    instantiation = "--finite-model-find" if finite else "--full-saturate-quant"
    return stopwatch.run([peer, instantiation, str(path)], limit)
