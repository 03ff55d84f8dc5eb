"""Reading the trace."""

import pyarrow as pa
import pyarrow.compute as pc


def cold_rows(trace: pa.Table) -> pa.Table:
    """One row for each chain and sweep: in a tempered run, that of the cold rung."""
    return trace.filter(pc.equal(trace["rung"], 0)) if "rung" in trace.column_names else trace
