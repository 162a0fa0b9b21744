"""From lives and records to findings, with a folder for each subject."""
