"""Copies a .vsix, with the pictures of its page inside the page.

vsce takes only https addresses for them, and VS Code shows no picture from the extension's folder.
"""

import base64
import re
import sys
from zipfile import ZipFile


def embed_pictures(source: str, target: str) -> None:
    with ZipFile(source) as old, ZipFile(target, "w") as new:

        def inline(address: re.Match[bytes]) -> bytes:
            picture = old.read(f"extension/{address[1].decode()}")
            return b"data:image/png;base64," + base64.b64encode(picture)

        for entry in old.infolist():
            data = old.read(entry)
            if entry.filename.lower() == "extension/readme.md":
                data = re.sub(rb"https://pictures\.invalid/([\w/.-]+)", inline, data)
            new.writestr(entry, data)


embed_pictures(*sys.argv[1:])
