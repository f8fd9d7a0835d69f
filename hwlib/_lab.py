"""Editable copies of the notebooks, and JupyterLab on them."""

import hashlib
import json
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from hwlib import _bundle

_RECORD = ".hwlib-copies.json"  # the digest of each file as it was copied


def copy_notebooks(folder: Path) -> Iterator[str]:
    """Bring the copies in `folder` up to date, and yield the names of those the user has changed.

    A changed file is never written over.
    """
    folder.mkdir(parents=True, exist_ok=True)
    try:
        copied = dict(json.loads((folder / _RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        copied = {}
    examples = [*_bundle.DATA.glob("hulls/*.*"), *_bundle.DATA.glob("cases/*.*")]
    sources = {path.name: path for path in sorted(_bundle.NOTEBOOKS.glob("*.ipynb"))}
    sources |= {f"data/{path.parent.name}/{path.name}": path for path in examples}
    for name, source in sources.items():
        target, content = folder / name, source.read_bytes()
        digest = hashlib.sha256(content).hexdigest()
        present = hashlib.sha256(target.read_bytes()).hexdigest() if target.exists() else None
        if present not in (None, digest, copied.get(name)):
            yield name
            continue
        if present != digest:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
        copied[name] = digest
    (folder / _RECORD).write_text(json.dumps(copied, indent=1), encoding="utf-8")


def launch(folder: Path, options: Sequence[str]) -> None:
    """Run JupyterLab in this process until it is stopped."""
    # The python3 kernel is then this environment's, whatever the user has registered elsewhere.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    from jupyterlab.labapp import main

    # The upload button sends a hull file as one message, and the usual limit is 10 MB.
    uploads = '--ServerApp.tornado_settings={"websocket_max_message_size": 210000000}'
    sys.argv = ["jupyter-lab", f"--ServerApp.root_dir={folder.resolve()}", uploads, *options]
    main()
