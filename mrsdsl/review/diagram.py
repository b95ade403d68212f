"""The dependency graph as Mermaid or DOT. Nodes are numbered, so that a user's text is only ever a label."""

from collections.abc import Iterator

from mrsdsl.formula.printing import printable
from mrsdsl.graph.dependencies import Graph, title_of
from mrsdsl.graph.outline import outline
from mrsdsl.language import syntax

# For each kind of node: its brackets in Mermaid, and its shape in DOT.
_SHAPES = {
    "input": ("([", "])", "ellipse"),
    "check": ("{{", "}}", "hexagon"),
    "function": ("[[", "]]", "component"),
    "cell": ("[", "]", "box"),
}


def _parts(graph: Graph) -> tuple[list[tuple[str, str, tuple[str, str, str]]], list[tuple[str, str]]]:
    uses = outline(graph)
    names = {node: f"n{number}" for number, node in enumerate(uses, 1)}
    nodes = []
    for node, needs in uses.items():
        kind = (
            "check"
            if isinstance(node, syntax.CheckStatement)
            else "function"
            if isinstance(node, syntax.Function)
            else "cell"
            if needs
            else "input"
        )
        nodes.append((names[node], printable(title_of(node)), _SHAPES[kind]))
    return nodes, [(names[need], names[node]) for node, needs in uses.items() for need in needs]


def mermaid(graph: Graph) -> Iterator[str]:
    nodes, edges = _parts(graph)
    yield "flowchart LR"
    for name, label, (opening, closing, _) in nodes:
        text = "".join(c if c.isalnum() or c in " ,()" else f"#{ord(c)};" for c in label) or " "
        yield f'  {name}{opening}"{text}"{closing}'
    yield from (f"  {first} --> {second}" for first, second in edges)


def dot(graph: Graph) -> Iterator[str]:
    nodes, edges = _parts(graph)
    yield from ("digraph calculation {", "  rankdir=LR")
    for name, label, (_, _, shape) in nodes:
        text = label.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        yield f'  {name} [label="{text}", shape={shape}]'
    yield from (*(f"  {first} -> {second}" for first, second in edges), "}")
