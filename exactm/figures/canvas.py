"""The Matplotlib figure that the plots draw on. Importing this needs Matplotlib."""

import io

from matplotlib.figure import Figure


class Canvas(Figure):
    """A figure that Jupyter displays without pyplot, so that it opens no window and is freed."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()
