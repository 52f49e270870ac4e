"""The least that a dashboard like ours could be: a Panel page with one table and one plot. It prints its address."""

import socket

import pandas as pd
import panel as pn
from bokeh.plotting import figure


def page() -> pn.Row:
    table = pd.DataFrame({"cost": [1.2, 2.3, 3.4, 4.5], "reliability": [0.8, 0.7, 0.75, 0.85]})
    plot = figure(width=800, height=300)
    plot.scatter(table["cost"], table["reliability"])
    return pn.Row(pn.widgets.Tabulator(table), plot)


if __name__ == "__main__":
    pn.extension("tabulator")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    origin = f"127.0.0.1:{port}"
    server = pn.serve(
        page, port=port, address="127.0.0.1", websocket_origin=origin, show=False, start=False, verbose=False
    )
    server.start()
    print(f"http://{origin}/", flush=True)
    server.io_loop.start()
