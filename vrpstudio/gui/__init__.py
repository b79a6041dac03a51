"""The window. Nothing outside this package imports Qt.

`app` starts it and `window` wires it together. Views listen to the `document`, and change it
through `edits`. Whatever takes time is a coroutine in `flows`. `offscreen` draws with no window.
"""
