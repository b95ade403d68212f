"""Quick models of each method, which tell how a figure would change with other modes. They give no result.

- `terms` writes a response over the modes kept, the next few, and a residual that stands for all the rest.
- `by_spectrum`, `by_density` and `by_record` each find the size of such a sum under one kind of ground motion.
- `coupled` gives the transfer function of a response with the dashpots taken whole.
- `figure` picks the model for an analysis, and weighs a change against the figure that the file reads.
- `round_off` gives the size below which a change in a figure means nothing.

These models are our own. docs/fitness.md describes them, and docs/validation.md says how well they do.
"""
