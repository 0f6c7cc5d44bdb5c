"""Stands in for a file manager: a small window from which the paths in its arguments can be dragged."""

import sys
from pathlib import Path

import gi

gi.require_version("Gtk", "3.0")
from gi.repository import Gdk, Gtk  # noqa: E402

uris = [Path(path).as_uri() for path in sys.argv[1:]]
window = Gtk.Window(type=Gtk.WindowType.POPUP, default_width=80, default_height=80)
window.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
window.drag_source_add_uri_targets()
window.connect("drag-data-get", lambda _window, _context, selection, *_: selection.set_uris(uris))
window.connect("map-event", lambda *_: print("shown", flush=True))
window.move(0, 0)
window.show_all()
Gtk.main()
