"""How a figure from `plot` shows in a notebook: the panels' plot view, without a frame."""

from mssteach.figures.style import Figure
from mssteach.panels.frame import replace_earlier
from mssteach.panels.views import Plot


class ChartView(Plot):
    def __init__(self, figure: Figure, width: float, height: float) -> None:
        super().__init__(lambda state: state)
        size = {"width": f"{width}px", "height": f"{height}px", "maxWidth": "100%"}
        self.box = size | {"fontSize": "14px", "color": "var(--jp-ui-font-color1, inherit)"}
        self.layout.width, self.layout.max_width = f"{width}px", "100%"
        self.add_class("mss-figure")
        self.show(figure)
        replace_earlier(self)

    def close(self) -> None:
        if self.comm is not None:
            self.layout.close()
        super().close()
