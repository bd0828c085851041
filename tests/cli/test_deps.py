"""`make deps`, on a PATH that holds only stand-ins for the package tools."""

import shutil
import subprocess

from tests.cli.harness import ROOT, SlentCase


class Deps(SlentCase):
    def install(self, *packages, user=0, debian=True):
        """Runs the installer where `old` and the command `tool` are there, and nothing else."""
        tools = {"id": f"echo {user}", "tool": "", "sudo": 'echo sudo; "$@"'}
        if debian:
            tools["dpkg-query"] = '[ "$4" = old ] && echo install ok installed'
            tools["apt-get"] = 'echo apt-get "$@"'
        for name, body in tools.items():
            (self.folder / self.write(name, f"#!/bin/sh\n{body}\n")).chmod(0o755)
        (self.folder / "env").symlink_to(shutil.which("env"))
        return subprocess.run(["/bin/sh", ROOT / ".ci/install-packages", *packages], check=True,
                              env={"PATH": str(self.folder)}, capture_output=True, text=True).stdout

    def test_does_nothing_when_nothing_is_missing(self):
        self.assertEqual(self.install("old", "other:tool"), "")

    def test_root_installs_just_the_missing_without_sudo(self):
        output = self.install("old", "new", "other:absent")
        self.assertRegex(output, r"apt-get install( -\S+)* new other\n")
        self.assertNotIn("sudo", output)

    def test_another_user_goes_through_sudo(self):
        self.assertIn("sudo\napt-get install", self.install("new", user=1000))

    def test_another_system_gets_a_list(self):
        self.assertRegex(self.install("new", "other:tool", debian=False), r"packages:\n +new\n$")
