"""Persian names are drawn joined and from right to left."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg

from biasflow.outputs.figures import style


def drawn(text):
    figure, (axes,) = style.panels(height=1, width=2)
    axes.set_axis_off()
    axes.text(0, 0, text, size=30)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def test_a_name_is_drawn_as_its_joined_letters_from_the_right():
    final_dal, final_ze, initial_ye, lone_dal = "\ufeaa", "\ufeb0", "\ufbfe", "\ufea9"
    left_to_right = "\u202d"
    yazd = drawn("یزد")
    assert np.array_equal(yazd, drawn(left_to_right + lone_dal + final_ze + initial_ye))
    assert not np.array_equal(yazd, drawn(left_to_right + initial_ye + final_ze + final_dal))
