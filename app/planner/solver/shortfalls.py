"""Why places stay open."""

import numpy as np

from app.planner.solver.arrays import packed
from app.planner.solver.problem import Reason, Shortfall
from app.planner.solver.rota import Rota
from app.planner.solver.tables import INELIGIBLE


def shortfalls(rota: Rota) -> tuple[Shortfall, ...]:
    return tuple(_explain(rota, int(shift)) for shift in np.flatnonzero(rota.filled < rota.tables.places))


def _explain(rota: Rota, shift: int) -> Shortfall:
    tables, windows = rota.tables, rota.tables.windows
    available = np.flatnonzero(tables.available[:, shift])
    available = available[(rota.shifts[available] != shift).all(axis=1)]
    qualified = available[tables.points[available, shift] != INELIGIBLE]
    worked, wanted = packed(tables.worked(qualified, rota.shifts[qualified]), windows.blank), tables.window[[[shift]]]
    causes = [
        windows.any_of(windows.overlap, worked, wanted),
        windows.any_of(windows.clash, worked, wanted),
        windows.too_many_hours(worked, wanted, tables.own_limit[qualified]),
        windows.too_long_in_a_row(worked, wanted),
    ]
    counted_so_far = np.logical_or.accumulate(np.hstack(causes), axis=1).sum(axis=0)
    busy, resting, at_hours_limit, too_long_in_a_row = np.diff(counted_so_far, prepend=0).tolist()
    return Shortfall(
        shift_id=tables.shifts[shift].id,
        missing=int(tables.places[shift] - rota.filled[shift]),
        below_minimum=max(0, int(tables.minimum[shift] - rota.filled[shift])),
        reason=_reason(len(available), len(qualified)),
        unqualified=len(available) - len(qualified),
        busy=busy,
        resting=resting,
        at_hours_limit=at_hours_limit,
        too_long_in_a_row=too_long_in_a_row,
        barred=int(tables.barred[shift]),
    )


def _reason(available: int, qualified: int) -> Reason:
    if qualified:
        return Reason.ALL_OCCUPIED
    return Reason.NOBODY_QUALIFIED if available else Reason.NOBODY_AVAILABLE
