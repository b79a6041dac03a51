"""The instance editor. `sheets` describes its tabs as data; one table class shows any of them."""

from vrpstudio.gui.editor.panel import InstanceEditor

__all__ = ["InstanceEditor"]
