"""What meeting in the middle costs, and the cheapest split. From the sizes alone."""


from exactm.limits import Cost
from exactm.tables.design import Design


def cheapest(design: Design) -> tuple[int | None, Cost]:
    """The cut and its cost."""
    m = len(design.sizes)
    if design.outcomes >= 4 and m <= 2:
        return None, Cost(0.1)
    return m // 2, Cost(0.1)
