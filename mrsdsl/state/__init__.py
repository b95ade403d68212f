"""The state of a run: what each cell notes as it is evaluated, the edits to apply, and the progress made."""
