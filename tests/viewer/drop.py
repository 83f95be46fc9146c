"""Drops a file on a window as a file manager does, by the XDND protocol."""

import ctypes
import ctypes.util
from ctypes import byref, c_long, c_void_p

from desktop import wait_for

SELECTION_REQUEST, SELECTION_NOTIFY, CLIENT_MESSAGE = 30, 31, 33
XDND_VERSION = 5

# Each field of these events fills a long. Five are common to all: the type first, the window last.
Event = c_long * 24


def drop_file(display_name, window, path):
    x11 = ctypes.CDLL(ctypes.util.find_library("X11"))
    x11.XOpenDisplay.restype = c_void_p
    for name in ("XInternAtom", "XCreateSimpleWindow"):
        getattr(x11, name).restype = c_long
    server = c_void_p(x11.XOpenDisplay(display_name.encode()))

    def call(name, *arguments):
        return getattr(x11, name)(server, *(c_long(a) if isinstance(a, int) else a for a in arguments))

    def atom(name):
        return call("XInternAtom", name.encode(), 0)

    def send(kind, *fields):
        call("XSendEvent", window, 0, 0, byref(Event(kind, 0, 0, 0, window, *fields)))

    source = call("XCreateSimpleWindow", window, 0, 0, 1, 1, 0, 0, 0)
    uri_list = atom("text/uri-list")
    call("XSetSelectionOwner", atom("XdndSelection"), source, 0)
    send(CLIENT_MESSAGE, atom("XdndEnter"), 32, source, XDND_VERSION << 24, uri_list)
    send(CLIENT_MESSAGE, atom("XdndDrop"), 32, source)

    request = Event()
    wait_for(lambda: call("XCheckTypedEvent", SELECTION_REQUEST, byref(request)), bool)
    selection, target, place = request[6:9]
    text = f"{path.as_uri()}\r\n".encode()
    call("XChangeProperty", window, place, uri_list, 8, 0, text, len(text))
    send(SELECTION_NOTIFY, selection, target, place)
    # The window answers the source, which must still be there.
    wait_for(lambda: call("XCheckTypedEvent", CLIENT_MESSAGE, byref(request)), bool)
    call("XCloseDisplay")
