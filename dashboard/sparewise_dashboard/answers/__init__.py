"""From inputs to the engine's results. Nothing here touches a widget, so it can run on any thread."""
