import subprocess
import sys


def pip_install(source, target):
    """Install a package alone, from this computer alone."""
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
