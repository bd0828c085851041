"""Every file in examples/ runs without a warning, and its claims are as declared."""

from tests.cli.harness import ROOT, SlentCase


class Examples(SlentCase):
    def check(self, path):
        done = self.slent(path)
        self.assertEqual((done.returncode, done.stderr), (0, ""), done.stdout)


for example in sorted([*ROOT.glob("examples/**/*.sl"), *ROOT.glob("examples/**/*.smt2")]):
    setattr(Examples, f"test_{example.name.replace('.', '_')}",
            lambda self, path=example: self.check(path))
