"""Debian's Singular as a peer."""

import re
import shutil
import subprocess


def groebner_seconds(unknowns, systems, *, roots):
    """Return Singular's CPU seconds for a basis of each system, or None if it is not installed.

    With `roots` it also converts to lex order and counts each eliminant's real roots.
    """
    if not shutil.which("Singular"):
        return None
    variables = ",".join(map(str, unknowns))
    lines = ['LIB "rootsur.lib"; system("--ticks-per-sec", 1000); option(redSB); int n;']
    lines += [f"ring l = 0,({variables}),lp; ideal k; ring r = 0,({variables}),dp; ideal j;"]
    lines += ["int start = timer;"]
    for system in systems:
        lines.append(f"j = std(ideal({', '.join(map(str, system))}));")
        if roots:
            lines.append("setring l; k = fglm(r, j); n = nrroots(k[1]); setring r;")
    lines.append('"ticks", timer - start; quit;')
    output = subprocess.run(
        ["Singular", "-q"], input="\n".join(lines), capture_output=True, text=True, check=True
    ).stdout
    if "?" in output:
        raise RuntimeError(f"Singular reported an error: {output[:300]}")
    return int(re.search(r"ticks (\d+)", output)[1]) / 1000
