"""The dashboard for `panel serve dashboard/app.py`, which runs this file once for each visitor."""

from sparewise_dashboard import Dashboard

Dashboard().page().servable()
