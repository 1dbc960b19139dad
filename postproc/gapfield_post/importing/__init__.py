"""`gapfield-post import`: machines and windings from other tools, as study files."""
