"""Runs slent as a user would, on files in a scratch folder."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SLENT = os.environ.get("SLENT", str(ROOT / "slent"))


class SlentCase(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def slent(self, *arguments, stdin="", env=None):
        return subprocess.run([SLENT, *map(str, arguments)], cwd=self.folder, input=stdin,
                              capture_output=True, encoding="utf-8", errors="replace",
                              env={**os.environ, **(env or {})}, timeout=240)

    def results(self, text, *options, name="case.sl"):
        """The JSON results for a file's text, by claim name."""
        done = self.slent(self.write(name, text), "--format", "json", *options)
        self.assertIn(done.returncode, (0, 1, 3), done.stderr)
        return {result["name"]: result for result in json.loads(done.stdout)["results"]}

    def verdicts(self, text, *options):
        return {name: result["verdict"] for name, result in self.results(text, *options).items()}

    def answers(self, script, *options):
        """The lines that an SMT-LIB script prints."""
        done = self.slent(self.write("case.smt2", script), *options)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout.splitlines()
