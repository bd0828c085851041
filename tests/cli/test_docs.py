"""Runs the examples in README.md and docs/, each page in a scratch folder of its own."""

import os
import shutil
import subprocess
import unittest

from tests.cli.harness import ROOT, SLENT, SlentCase
from tests.support import pages


class Docs(SlentCase):
    def check_file(self, block):
        heading = block.text.partition("\n")[0]
        named = pages.FILE_NAME.match(heading)
        name = named[1] if named else f"unnamed.{block.language}"
        before = (self.folder / name).read_text("utf-8") if named and named[2] else ""
        self.write(name, before + block.text)
        if block.language == "sl":
            done = self.slent(name, "--list")
            self.assertEqual(done.returncode, 2 if heading.endswith("(wrong)") else 0, done.stderr)

    def check_session(self, block):
        exchanges = pages.exchanges(block.text)
        self.assertTrue(exchanges, "a console block has no `$ ` command")
        if not all(map(pages.can_run, exchanges)):
            return
        status = 0
        for exchange in exchanges:
            done = subprocess.run(["bash", "-c", f"(exit {status}); {exchange.command}"],
                                  cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT, encoding="utf-8", timeout=240,
                                  env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"})
            status = done.returncode
            self.assertTrue(pages.output_matches(exchange.output, done.stdout),
                            f"$ {exchange.command}\n{done.stdout}but the page has\n{exchange.output}")

    def check_page(self, path):
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        (self.folder / "slent").symlink_to(SLENT)
        for block in examples_of(path):
            with self.subTest(line=block.line):
                (self.check_session if block.language == "console" else self.check_file)(block)


class Comparison(unittest.TestCase):
    def test_only_times_spacing_and_marked_gaps_may_differ(self):
        self.assertTrue(pages.output_matches("a valid 0.3 ms\n...\nend\n", "a  valid  2 s\nb\nend\n"))
        self.assertFalse(pages.output_matches("a valid 0.3 ms\n", "a invalid 0.3 ms\n"))
        self.assertFalse(pages.output_matches("depth 3\n", "depth 4\n"))
        self.assertFalse(pages.output_matches("a\n", "a\nb\n"))


def examples_of(path):
    return [block for block in pages.blocks(path.read_text("utf-8"))
            if block.language in ("sl", "smt2", "console")]


for page in filter(examples_of, sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])):
    setattr(Docs, f"test_{page.stem}", lambda self, path=page: self.check_page(path))
