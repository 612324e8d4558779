"""Pictures of results. They need matplotlib, and leave its settings and pyplot alone."""

from asrg_cli.pictures.drawing import draw, save_picture

save = save_picture

__all__ = ["draw", "save", "save_picture"]
