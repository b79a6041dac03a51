"""Changing and locking routes by hand.

`proposals` words what a move would do, and makes it. `carrying` drags stops between the views.
`actions` offers the same moves to menus and keys, with `choices` to pick from in a `chooser`.
"""
