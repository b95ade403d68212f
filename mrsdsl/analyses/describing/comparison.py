"""The analyses of a file side by side, response by response."""

from collections.abc import Mapping, Sequence

from mrsdsl.analyses.analysis import Analysis
from mrsdsl.formula.terms import Slot, Step, apply
from mrsdsl.structures.response import Response
from mrsdsl.workings import Column, Table


def _largest(slot: Slot) -> Slot:
    return (
        Step(f"max {slot.symbol}", apply("largest", slot), slot.unit, "Largest over the places") if slot.ndim else slot
    )


def compare(analyses: Sequence[Analysis], responses: Mapping[str, Response]) -> list[Table]:
    tables = []
    for structure in dict.fromkeys(analysis.structure for analysis in analyses):
        own = {name: response for name, response in responses.items() if response.structure is structure}
        if not own:
            continue
        names = [f"{name} (largest)" if response.labels else name for name, response in own.items()]
        columns = [Column("Response", names)]
        for analysis in analyses:
            if analysis.structure is structure:
                results = analysis.offered(own)
                entries = [
                    _largest(results[name].slots[analysis.headline]) if name in results else None for name in own
                ]
                figure = "" if analysis.headline == "peak" else f", {analysis.headline}"
                columns.append(Column(f"{analysis.name} ({analysis.method.name}{figure})", entries))
        tables.append(Table(f"Peak responses of {structure.name}, by analysis", columns))
    return tables
