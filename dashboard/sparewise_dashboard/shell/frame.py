"""What holds the header and the tabs, and gives them their colours. `frame.js` is its other half."""

from pathlib import Path
from typing import ClassVar

import param
from panel.custom import Child, Children, JSComponent


class Frame(JSComponent):
    header = Children()
    main = Child()
    is_page = param.Boolean(doc="Whether it fills the window, with a title and a switch for the theme.")
    dark = param.Boolean(doc="The theme that it opens in.")

    _esm = Path(__file__).with_name("frame.js")
    _stylesheets: ClassVar = [Path(__file__).with_name("frame.css").read_text(encoding="utf-8")]
