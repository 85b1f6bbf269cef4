"""Draw the README's picture of the bounds."""

from pathlib import Path

import groupsearch as gs

gs.plot_bounds().savefig(Path(__file__).parent.parent / "docs" / "bounds.png", dpi=110)
