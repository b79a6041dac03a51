"""The window. Nothing outside this package imports Qt.

`app` starts it and `window` wires it together. Views listen to the `document`, and change it
through `model.edits`. Whatever takes time is one of the `tasks`. `offscreen` draws with no window.
"""
