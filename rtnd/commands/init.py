"""`rtnd init`: a commented study file for a folder of network files."""

import json
import os
import shlex
from pathlib import Path

from jinja2 import Template

from rtnd.errors import InputError, some
from rtnd.network.assembly import assemble
from rtnd.network.evidence import propose_units
from rtnd.network.files import NetworkFiles, scan
from rtnd.network.links import read_links
from rtnd.store import write_text
from rtnd.study.settings import NetworkSettings, Settings


def write_study(folder: Path, out: Path | None) -> str:
    """Return what to tell the user."""
    found, out = scan(folder), out or Path(f"{folder.resolve().name}.yaml")
    if out.exists():
        raise InputError("it exists already", "Choose another --out, or remove it", out)
    for kind in ("net", "trips"):
        if not found[kind]:
            cure = "Put it there: TNTP or CSV, with the columns that docs/inputs.md lists"
            raise InputError(f"no {kind} file is in this folder", cure, folder)
    files = NetworkFiles(found["net"][0], (found["trips"][0],), next(iter(found["nodes"]), None))
    as_written = NetworkSettings(folder=folder, length_unit="km", time_unit="min")
    network = assemble(Settings(network=as_written), files)
    proposal = propose_units(network, read_links(files.net).header)

    def quoted(path: Path) -> str:
        return json.dumps(os.path.relpath(path.resolve(), out.resolve().parent), ensure_ascii=False)

    template = Path(__file__).with_name("study.yaml.j2").read_text(encoding="utf-8")
    n_zones = int(network.is_zone.sum())
    chosen = {kind: quoted(paths[0]) for kind, paths in found.items() if len(paths) > 1}
    text = Template(template, trim_blocks=True, keep_trailing_newline=True).render(
        folder=quoted(folder),
        chosen=chosen,
        proposal=proposal,
        n_zones=f"{n_zones:,}",
        n_links=f"{len(network.tail):,}",
        n_trips=f"{network.trips.sum():,.0f}",
        screening=20 if n_zones <= 50 else 100,
        max_stations=min(n_zones, 20),
        has_turns=bool(network.crs or proposal.coordinates),
    )
    write_text(out, text)
    return "\n".join(
        [
            f"Wrote {out}, with length_unit: {proposal.length_unit} and time_unit: "
            f"{proposal.time_unit}.",
            f"  It reads {some(paths[0].name for paths in found.values() if paths)}.",
            *(f"  {fact}" for fact in proposal.evidence),
            *(f"  Of several {kind} files, {path} was chosen." for kind, path in chosen.items()),
            *(f"  Warning: {warning}" for warning in network.warnings),
            f"Check the units and the ASSUMPTIONS in it, then: rtnd run {shlex.quote(str(out))}",
        ]
    )
