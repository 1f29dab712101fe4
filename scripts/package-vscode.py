"""Packs editors/vscode into a .vsix, which is a zip file with two manifests. Takes the path to write."""
from __future__ import annotations

import json
import sys
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

ROOT = Path(__file__).resolve().parent.parent
FILES = {
    "package.json": ROOT / "editors/vscode/package.json",
    "extension.js": ROOT / "editors/vscode/extension.js",
    "README.md": ROOT / "docs/editors.md",
    "LICENSE.txt": ROOT / "LICENSE",
}
CONTENT_TYPES = {
    "json": "application/json", "js": "text/javascript", "md": "text/markdown", "txt": "text/plain",
    "vsixmanifest": "text/xml",
}
ASSETS = {
    "Microsoft.VisualStudio.Code.Manifest": "package.json",
    "Microsoft.VisualStudio.Services.Content.Details": "README.md",
    "Microsoft.VisualStudio.Services.Content.License": "LICENSE.txt",
}
XML = '<?xml version="1.0" encoding="utf-8"?>\n'


def content_types() -> str:
    types = (f'<Default Extension=".{end}" ContentType="{kind}"/>' for end, kind in CONTENT_TYPES.items())
    namespace = "http://schemas.openxmlformats.org/package/2006/content-types"
    return f'{XML}<Types xmlns="{namespace}">{"".join(types)}</Types>\n'


def manifest() -> str:
    about = json.loads(FILES["package.json"].read_text())
    name, version, publisher = (quoteattr(about[field]) for field in ("name", "version", "publisher"))
    assets = "".join(
        f'<Asset Type="{kind}" Path="extension/{path}" Addressable="true"/>' for kind, path in ASSETS.items()
    )
    return f"""{XML}\
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id={name} Version={version} Publisher={publisher}/>
    <DisplayName>{escape(about["displayName"])}</DisplayName>
    <Description>{escape(about["description"])}</Description>
    <Properties>
      <Property Id="Microsoft.VisualStudio.Code.Engine" Value={quoteattr(about["engines"]["vscode"])}/>
    </Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>{assets}</Assets>
</PackageManifest>
"""


def main(destination: str = "varwalk.vsix") -> None:
    with zipfile.ZipFile(destination, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as package:
        package.writestr("[Content_Types].xml", content_types())
        package.writestr("extension.vsixmanifest", manifest())
        for name, path in FILES.items():
            package.write(path, f"extension/{name}")
    print(destination)


main(*sys.argv[1:])
